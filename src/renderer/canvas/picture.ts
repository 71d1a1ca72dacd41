import { canvas, contentBox } from '../state/canvas/viewport';
import { select } from '../state/document';
import { saveBlob } from '../state/exports';
import { useFiles } from '../state/files';

const MARGIN = 48;
const MAX_PIXELS_A_SIDE = 12_000;
const SVG_STYLES = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linejoin',
  'paint-order',
  'font',
  'text-anchor',
  'opacity',
];

/** html-to-image copies an SVG without the styles that its children get from style sheets. */
function inlineLinkStyles(root: HTMLElement): () => void {
  const parts = [...root.querySelectorAll<SVGElement>('.link path, .link text')];
  for (const part of parts) {
    const computed = getComputedStyle(part);
    for (const name of SVG_STYLES) part.style.setProperty(name, computed.getPropertyValue(name));
  }
  return () => parts.forEach((part) => part.removeAttribute('style'));
}

/** Saves the whole graph, whatever part of it is in view, as a PNG at twice its size. */
export async function savePicture(): Promise<void> {
  const box = contentBox();
  const frame = canvas.element;
  const content = frame?.querySelector<HTMLElement>('.react-flow__viewport');
  if (!box || !frame || !content) return;
  select({});
  const { toBlob } = await import('html-to-image');
  const font =
    await import('@fontsource-variable/inter/files/inter-latin-wght-normal.woff2?inline');
  await new Promise(requestAnimationFrame);
  const [width, height] = [box.width + 2 * MARGIN, box.height + 2 * MARGIN];
  frame.dataset.picture = '';
  const restore = inlineLinkStyles(content);
  const picture = await toBlob(content, {
    width,
    height,
    pixelRatio: Math.min(2, MAX_PIXELS_A_SIDE / Math.max(width, height)),
    // Its own search for fonts needs a <base> element, which the content security policy forbids.
    fontEmbedCSS: `@font-face { font-family: 'Inter Variable'; font-weight: 100 900; src: url(${font.default}); }`,
    backgroundColor: getComputedStyle(frame).backgroundColor,
    style: { transform: `translate(${MARGIN - box.x}px, ${MARGIN - box.y}px)`, background: 'none' },
  }).finally(() => {
    restore();
    delete frame.dataset.picture;
  });
  if (!picture) throw new Error('The canvas is too large for a picture.');
  await saveBlob(`${useFiles.getState().name.replace(/\.kindling$/, '')}.png`, picture);
}
