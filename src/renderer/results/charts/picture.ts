import { CHARACTER_WIDTH, seriesColor } from '../../../charts/layout';
import type { LegendEntry } from '../../../charts/spec';

export interface Picture {
  markup: string;
  width: number;
  height: number;
}

interface Caption {
  title: string;
  note?: string;
  legend: LegendEntry[];
}

const SVG = 'http://www.w3.org/2000/svg';
const PADDING = 14;
const LINE_HEIGHT = 20;
const PNG_SCALE = 2;
const LONGEST_PNG_SIDE = 16_000;
const PAINT = ['fill', 'fill-opacity', 'stroke', 'stroke-opacity', 'stroke-width', 'opacity'];
const LETTERING = ['font-size', 'font-weight', 'text-anchor'];

function element(name: string, attributes: Record<string, string | number>, text = ''): Element {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.textContent = text;
  return made;
}

/** A copy that needs neither the app's style sheets nor its colour tokens. */
function standaloneCopy(chart: SVGSVGElement): Element {
  const copy = chart.cloneNode(true) as SVGSVGElement;
  const copies = [copy, ...copy.querySelectorAll('*')];
  [chart, ...chart.querySelectorAll('*')].forEach((original, i) => {
    const style = getComputedStyle(original);
    const isText = original instanceof SVGTextContentElement;
    for (const { name, value } of [...copies[i].attributes]) {
      if (name === 'class' || name === 'style' || value.includes('var(--')) {
        copies[i].removeAttribute(name);
      }
    }
    for (const property of isText ? [...PAINT, ...LETTERING] : PAINT) {
      copies[i].setAttribute(property, style.getPropertyValue(property));
    }
  });
  return copy;
}

function resolvedColor(color: string, within: Element): string {
  const probe = within.appendChild(element('g', { fill: color }));
  const resolved = getComputedStyle(probe).fill;
  probe.remove();
  return resolved;
}

/** The chart as it is on screen, under its caption, on the theme's background. */
export function capturePicture(
  chart: SVGSVGElement,
  { title, note = '', legend }: Caption,
): Picture {
  const size = chart.getBoundingClientRect();
  const width =
    Math.ceil(Math.max(size.width, title.length * 7.5, note.length * CHARACTER_WIDTH)) +
    2 * PADDING;
  const fill = resolvedColor('var(--text)', chart);
  let [x, y] = [Infinity, PADDING + 10];
  const heading = [element('text', { x: PADDING, y, fill, 'font-weight': 600 }, title)];
  if (note) {
    y += LINE_HEIGHT;
    heading.push(element('text', { x: PADDING, y, fill, 'font-size': 11.5, opacity: 0.75 }, note));
  }
  for (const { name, color } of legend) {
    const length = 28 + name.length * CHARACTER_WIDTH;
    if (x + length > width) [x, y] = [PADDING, y + LINE_HEIGHT];
    const swatch = resolvedColor(seriesColor(color), chart);
    heading.push(
      element('circle', { cx: x + 4, cy: y - 4, r: 4, fill: swatch }),
      element('text', { x: x + 13, y, fill, 'font-size': 11.5 }, name),
    );
    x += length;
  }
  const height = Math.ceil(y + size.height) + 2 * PADDING;
  const body = element('g', { transform: `translate(${PADDING} ${y + PADDING})` });
  body.append(standaloneCopy(chart));
  const picture = element('svg', {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    'font-family': 'Inter, system-ui, Helvetica, Arial, sans-serif',
    'font-size': 13,
  });
  const background = resolvedColor('var(--surface)', chart);
  picture.append(element('rect', { width, height, fill: background }), ...heading, body);
  // XML has no way to write control characters, which a column's name may hold.
  const markup = new XMLSerializer().serializeToString(picture).replace(/\p{Cc}/gu, ' ');
  return { markup: markup.toWellFormed(), width, height };
}

export async function toPng({ markup, width, height }: Picture): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(markup)}`;
  await image.decode();
  const scale = Math.min(PNG_SCALE, LONGEST_PNG_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.round(width * scale), Math.round(height * scale));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: 'image/png' });
}
