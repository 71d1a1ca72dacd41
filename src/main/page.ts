import { join } from 'node:path';
import { app, protocol, session } from 'electron';
import { readAsset } from '../host/assets';

const SCHEME = 'kindling';
// `npm run dev` serves the page. A production build ignores the variable.
const DEV_SERVER =
  import.meta.env.MODE === 'development' ? process.env.KINDLING_DEV_SERVER : undefined;
export const PAGE_URL = DEV_SERVER ?? `${SCHEME}://app/`;

const PERMISSIONS = new Set(['clipboard-read', 'clipboard-sanitized-write']);

/** Must be called before the app is ready. A page on file:// could read any file. */
export function registerPageScheme(): void {
  const privileges = { standard: true, secure: true, supportFetchAPI: true, codeCache: true };
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges }]);
}

/** Serves the built renderer, and blocks navigation, new windows and most permissions. */
export function servePage(): void {
  const folder = join(app.getAppPath(), 'out/renderer');
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = await readAsset(folder, new URL(url).pathname);
    return new Response(asset?.body, { status: asset ? 200 : 404, headers: asset?.headers });
  });

  const { defaultSession } = session;
  defaultSession.setPermissionCheckHandler((_, permission) => PERMISSIONS.has(permission));
  defaultSession.setPermissionRequestHandler((_, permission, answer) =>
    answer(PERMISSIONS.has(permission)),
  );
  // Dictionaries would be downloaded.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);

  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-navigate', (event) => event.url !== PAGE_URL && event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}
