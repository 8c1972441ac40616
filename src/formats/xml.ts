import { createRequire } from 'node:module';
import type * as XmlDom from '@xmldom/xmldom';
import { InputError, type SourceLocation } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { readText } from './files.js';

export interface XmlElement {
  tag: string;
  attributes: ReadonlyMap<string, string>;
  children: XmlElement[];
  /** What stands directly inside it, apart from elements and comments. */
  text: string;
  location: SourceLocation;
}

/** The root element of a file. Entities other than XML's own are refused, so no other file is ever read. */
export function readXml(file: string): XmlElement {
  const converted = (element: XmlDom.Element): XmlElement => ({
    tag: element.tagName,
    attributes: new Map([...element.attributes].map(({ name, value }) => [name, value])),
    children: [],
    text: '',
    location: { file, line: element.lineNumber },
  });
  const root = parsed(readText(file), file);
  const pending = [{ source: root, element: converted(root), depth: 1 }];
  for (const { source, element, depth } of pending) {
    checkLimit('nesting', depth, `elements are nested ${depth} deep`, element.location);
    for (const node of source.childNodes) {
      if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) element.text += node.nodeValue;
      if (node.nodeType !== node.ELEMENT_NODE) continue;
      const child = converted(node as XmlDom.Element);
      element.children.push(child);
      pending.push({ source: node as XmlDom.Element, element: child, depth: depth + 1 });
    }
  }
  return pending[0].element;
}

function parsed(text: string, file: string): XmlDom.Element {
  // Every command loads an architecture, and few of those are XML.
  const { DOMParser, ParseError } = createRequire(import.meta.url)('@xmldom/xmldom') as typeof XmlDom;
  let complaint: string | undefined;
  const parser = new DOMParser({
    normalizeLineEndings: (source) => source,
    onError: (_, message) => {
      complaint ??= message;
      throw new InputError(message);
    },
  });
  try {
    return parser.parseFromString(withoutRemarks(text), 'text/xml').documentElement as XmlDom.Element;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const line = (error.locator as { lineNumber?: number } | undefined)?.lineNumber || undefined;
    throw new InputError(`this is not well-formed XML: ${complaint ?? error.message}`, { file, line });
  }
}

/**
 * Blanks out the comments and the declaration, and keeps the lines. Files in use have rows of dashes in comments, and
 * text before the declaration, both of which XML forbids.
 */
function withoutRemarks(text: string): string {
  return text.replace(/<!--[^]*?(?:-->|$)|<\?xml[^]*?(?:\?>|$)/g, (remark) =>
    remark.endsWith('-->') || remark.endsWith('?>') ? remark.replace(/[^\n]/g, ' ') : remark,
  );
}
