import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const COLOURS = {
  logic: '#2f6fb3',
  buffer: '#a9cbe8',
  unused: '#eeeeee',
  wire: '#666666',
  critical: '#d62728',
  input: '#2ca02c',
  output: '#e08a00',
  ink: '#222222',
};

/** Makes any text safe within XML or HTML, in content and in quoted attributes. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]|\p{Cs}/gu, '\ufffd');
}

export function svgDocument(width: number, height: number, body: string[]): string {
  const size = `width="${Math.ceil(width)}" height="${Math.ceil(height)}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${Math.ceil(width)} ${Math.ceil(height)}" font-family="DejaVu Sans, sans-serif" fill="${COLOURS.ink}">
<rect ${size} fill="white"/>
${body.join('\n')}
</svg>
`;
}

export function svgText(
  x: number,
  y: number,
  text: string,
  size: number,
  anchor: 'start' | 'middle' | 'end' = 'start',
): string {
  return `<text x="${round(x)}" y="${round(y)}" font-size="${size}" text-anchor="${anchor}">${escapeMarkup(text)}</text>`;
}

export function round(coordinate: number): number {
  return Math.round(coordinate * 100) / 100;
}

/** The picture as SVG, or as PNG if the file's name asks for that. */
export async function pictureFor(file: string, svg: string): Promise<string | Uint8Array> {
  return /\.png$/i.test(file) ? svgToPng(svg) : svg;
}

let fontsAreSet = false;

/** Without a font the renderer silently draws boxes, so it is pointed at the bundled one. */
function useBundledFont(): void {
  if (fontsAreSet) return;
  fontsAreSet = true;
  const fonts = join(dirname(createRequire(import.meta.url).resolve('dejavu-fonts-ttf/package.json')), 'ttf');
  const folder = mkdtempSync(join(tmpdir(), 'limen-fonts-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(
    join(folder, 'fonts.conf'),
    `<fontconfig><dir>${escapeMarkup(fonts)}</dir><cachedir>${escapeMarkup(folder)}</cachedir></fontconfig>`,
  );
  process.env.FONTCONFIG_FILE = join(folder, 'fonts.conf');
}

export async function svgToPng(svg: string, density = 72): Promise<Uint8Array> {
  useBundledFont();
  const { default: sharp } = await import('sharp');
  return sharp(Buffer.from(svg), { unlimited: true, density }).png({ compressionLevel: 3 }).toBuffer();
}
