export const COLOURS = {
  logic: '#2f6fb3',
  buffer: '#a9cbe8',
  unused: '#eeeeee',
  wire: '#666666',
  critical: '#d62728',
  input: '#2ca02c',
  output: '#e08a00',
  ink: '#222222',
  rule: '#dddddd',
};

const FIRST_PHASE_HUE = 40;
const PHASE_HUES = 280;

/** The hues leave out red, which is the critical path's. A buffer is paler than a gate. */
export function phaseColour(phase: number, phases: number, isBuffer: boolean): string {
  const hue = FIRST_PHASE_HUE + Math.round((PHASE_HUES * phase) / phases);
  return `hsl(${hue}, 65%, ${isBuffer ? 78 : 45}%)`;
}

export const FONT = 'DejaVu Sans, sans-serif';

/** Makes any text safe within XML or HTML, in content and in quoted attributes. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]|\p{Cs}/gu, '\ufffd');
}

export function svgDocument(width: number, height: number, body: string[]): string {
  const size = `width="${Math.ceil(width)}" height="${Math.ceil(height)}"`;
  const view = `viewBox="0 0 ${Math.ceil(width)} ${Math.ceil(height)}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${view} font-family="${FONT}" fill="${COLOURS.ink}">
<rect ${size} fill="white"/>
${body.join('\n')}
</svg>
`;
}

/** An element without content, its attributes in the order given. */
export function svgElement(name: string, attributes: Record<string, string | number>): string {
  const pairs = Object.entries(attributes).map(([key, value]) => `${key}="${escapeMarkup(String(value))}"`);
  return `<${name} ${pairs.join(' ')}/>`;
}

export function svgText(
  x: number,
  y: number,
  text: string,
  size: number,
  anchor: 'start' | 'middle' | 'end' = 'start',
): string {
  const place = `x="${round(x)}" y="${round(y)}"`;
  return `<text ${place} font-size="${size}" text-anchor="${anchor}">${escapeMarkup(text)}</text>`;
}

export function round(coordinate: number): number {
  return Math.round(coordinate * 100) / 100;
}
