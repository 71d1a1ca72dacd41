import { createRef } from 'react';
import type { PanelImperativeHandle } from 'react-resizable-panels';

export const panels = {
  palette: createRef<PanelImperativeHandle>(),
  canvas: createRef<PanelImperativeHandle>(),
  results: createRef<PanelImperativeHandle>(),
  settings: createRef<PanelImperativeHandle>(),
};

export function togglePanel(name: keyof typeof panels): void {
  const panel = panels[name].current;
  if (panel?.isCollapsed()) panel.expand();
  else panel?.collapse();
}

/** Goes to the first parameter, or to whatever else the settings start with. */
export function focusSettings(): void {
  panels.settings.current?.expand();
  const stops =
    ':is(input, select, textarea, button, [contenteditable]):not([tabindex="-1"], :disabled)';
  const first =
    document.querySelector<HTMLElement>(`.settings .field-control ${stops}`) ??
    document.querySelector<HTMLElement>(`.settings ${stops}`);
  first?.focus();
}
