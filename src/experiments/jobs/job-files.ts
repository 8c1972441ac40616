import { checksumOf, readSealed, sealedJson } from '../../formats/saving/folder-record.js';
import { forgetInput } from '../../formats/saving/inputs.js';
import { commitChanges } from '../../formats/saving/transaction.js';
import { resultChanges } from '../../formats/write-files.js';

/**
 * Writes a job's record and bitstream, and returns a warning for each backup. Jobs are too many for their folder's
 * record, so each record vouches for itself and for its bitstream.
 */
export function writeJobFiles(
  recordFile: string,
  fields: object,
  bitstreamFile: string,
  bitstream?: Uint8Array,
): string[] {
  const earlier = readSealed(recordFile);
  const written = earlier?.bitstreamChecksum as string | undefined;
  // Drawing a stored bitstream on a page does not make it the user's.
  forgetInput(bitstreamFile);
  const record = sealedJson({ ...fields, bitstreamChecksum: bitstream ? checksumOf(bitstream) : written });
  return commitChanges([
    ...(bitstream ? resultChanges(bitstreamFile, bitstream, written) : []),
    // The record comes last, since it says that the job is finished.
    ...(earlier ? [{ file: recordFile, content: record }] : resultChanges(recordFile, record)),
  ]);
}

/** Writes a record that vouches for itself. Only an unedited one is replaced without a backup. */
export function writeSealed(file: string, fields: object): string[] {
  const content = sealedJson(fields);
  return commitChanges(readSealed(file) ? [{ file, content }] : resultChanges(file, content));
}
