import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/tools.js';

const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

function proseOf(page: string): string {
  return readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');
}

/** As GitHub makes them: lower case, without punctuation, and numbered if they repeat. */
function anchorsOf(page: string): Set<string> {
  const anchors = new Set<string>();
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)$/gm)) {
    const plain = heading.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, '');
    const first = plain.replaceAll(' ', '-');
    let anchor = first;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${first}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function linksOf(page: string): { link: string; file: string; anchor?: string }[] {
  const withoutCode = proseOf(page).replace(/`[^`\n]*`/g, '');
  const links = [...withoutCode.matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => link);
  return links
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [path, anchor] = link.split('#');
      return { link, file: path === '' ? page : join(dirname(page), path), anchor };
    });
}

function brokenLinks(page: string): string[] {
  return linksOf(page)
    .filter(({ file, anchor }) => !existsSync(file) || (anchor !== undefined && !anchorsOf(file).has(anchor)))
    .map(({ link }) => link);
}

test.each(PAGES)('every link of %s leads somewhere, within what the package ships', (page) => {
  expect(brokenLinks(page)).toEqual([]);
  const { files } = JSON.parse(readFileSync('package.json', 'utf8')) as { files: string[] };
  const shipped = ['README.md', 'package.json', ...files];
  expect(linksOf(page).filter(({ file }) => !shipped.includes(file.split('/')[0]))).toEqual([]);
});

test('a missing page or heading is found', () => {
  const folder = scratch({
    'a.md': "# A run's `folder`\n[1](#a-runs-folder) [2](b.md#twice-1) [3](c.md) [4](b.md#comment) [5](#twice)",
    'b.md': '# Twice\n# Twice\n```\n# Comment\n```\n',
  });
  expect(brokenLinks(join(folder, 'a.md'))).toEqual(['c.md', 'b.md#comment', '#twice']);
});
