import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type Sharp from 'sharp';
import { extensionOf } from '../../formats/files.js';
import { escapeMarkup } from './svg.js';

/** At this many dots an inch, one unit of a drawing is one pixel. */
const SCREEN_DENSITY = 72;
/** Higher levels take several times as long on large arrays, for little gain. */
const COMPRESSION_LEVEL = 3;

/** The picture as SVG, or as PNG if the file's name asks for that. */
export async function pictureFor(file: string, svg: string): Promise<string | Uint8Array> {
  return extensionOf(file) === '.png' ? svgToPng(svg) : svg;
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

export async function loadPngRenderer(): Promise<typeof Sharp> {
  useBundledFont();
  return (await import('sharp')).default;
}

export async function svgToPng(svg: string, density = SCREEN_DENSITY): Promise<Uint8Array> {
  const sharp = await loadPngRenderer();
  return sharp(Buffer.from(svg), { unlimited: true, density }).png({ compressionLevel: COMPRESSION_LEVEL }).toBuffer();
}
