// The workbook library's own inflater can loop for ever on a damaged archive, so zlib does that part.
import { crc32, inflateRawSync } from "node:zlib";

const END_MARK = Buffer.from("PK\x05\x06", "latin1");
const [LOCAL_MARK, LISTING_MARK] = [0x04034b50, 0x02014b50];
const [LOCAL_BYTES, LISTING_BYTES, END_BYTES] = [30, 46, 22];
const DEFLATED = 8;
/** The library holds each part as one string, which V8 limits to about this. */
const MOST_UNPACKED_BYTES = 500_000_000;

interface Entry {
  readonly name: Buffer;
  readonly data: Buffer;
  readonly checksum: number;
}

function entriesOf(archive: Buffer): Entry[] {
  const end = archive.lastIndexOf(END_MARK);
  if (end < 0) throw new Error("its end is cut off");
  let at = archive.readUInt32LE(end + 16);
  let room = MOST_UNPACKED_BYTES;
  return Array.from({ length: archive.readUInt16LE(end + 10) }, () => {
    const listing = archive.subarray(at);
    if (listing.readUInt32LE(0) !== LISTING_MARK) throw new Error("its list of parts is damaged");
    const name = listing.subarray(LISTING_BYTES, LISTING_BYTES + listing.readUInt16LE(28));
    at += LISTING_BYTES + name.length + listing.readUInt16LE(30) + listing.readUInt16LE(32);
    const local = archive.subarray(listing.readUInt32LE(42));
    const start = LOCAL_BYTES + local.readUInt16LE(26) + local.readUInt16LE(28);
    // Inflating finds the end by itself, so sizes kept only in ZIP64 fields do not matter.
    const data =
      listing.readUInt16LE(10) === DEFLATED
        ? inflateRawSync(local.subarray(start), { maxOutputLength: Math.max(room, 1) })
        : local.subarray(start, start + listing.readUInt32LE(20));
    room -= data.length;
    if (room < 0) throw new Error(`it unpacks to more than ${MOST_UNPACKED_BYTES / 1e6} MB`);
    const checksum = listing.readUInt32LE(16);
    if (crc32(data) !== checksum) throw new Error(`${name} is damaged`);
    return { name, data, checksum };
  });
}

/** A header with the fields that both kinds share, which start at `offset`. */
function headerOf(
  { name, data, checksum }: Entry,
  mark: number,
  bytes: number,
  offset: number,
): Buffer {
  const header = Buffer.alloc(bytes + name.length);
  header.writeUInt32LE(mark, 0);
  header.writeUInt32LE(checksum, offset);
  header.writeUInt32LE(data.length, offset + 4);
  header.writeUInt32LE(data.length, offset + 8);
  header.writeUInt16LE(name.length, offset + 12);
  name.copy(header, bytes);
  return header;
}

/** The same archive without compression, every part checked against its checksum. Throws on damage. */
export function uncompressedZip(archive: Buffer): Buffer {
  const entries = entriesOf(archive);
  const [parts, listings]: Buffer[][] = [[], []];
  let position = 0;
  for (const entry of entries) {
    const [local, listing] = [
      headerOf(entry, LOCAL_MARK, LOCAL_BYTES, 14),
      headerOf(entry, LISTING_MARK, LISTING_BYTES, 16),
    ];
    listing.writeUInt32LE(position, 42);
    parts.push(local, entry.data);
    listings.push(listing);
    position += local.length + entry.data.length;
  }
  const directory = Buffer.concat(listings);
  const end = Buffer.alloc(END_BYTES);
  END_MARK.copy(end);
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(directory.length, 12);
  end.writeUInt32LE(position, 16);
  return Buffer.concat([...parts, directory, end]);
}
