// Writes the JSON Schemas for editors from the schemas that check the files.
import { writeFileSync } from 'node:fs';
import { editorSchemas } from '../src/experiments/editor-schemas.js';

for (const [name, schema] of Object.entries(editorSchemas())) {
  writeFileSync(new URL(`../schemas/${name}.schema.json`, import.meta.url), `${JSON.stringify(schema, null, 1)}\n`);
}
