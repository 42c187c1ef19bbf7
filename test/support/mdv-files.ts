// MDV files put together byte by byte, from the offsets in the ICD and in LROSE's 64-bit structs.
import { deflateSync, gzipSync } from "node:zlib";
import { be, join } from "./files.ts";

/** For each member: its type and offset in the 32-bit header, then in the 64-bit one. */
const MASTER = {
  revision_number: "i4 8 i4 8",
  time_gen: "i4 12 i8 16",
  time_begin: "i4 20 i8 32",
  time_end: "i4 24 i8 40",
  time_centroid: "i4 28 i8 48",
  index_number: "i4 40 i4 68",
  data_collection_type: "i4 48 i4 76",
  vlevel_type: "i4 60 i4 88",
  vlevel_included: "i4 64 i4 92",
  grid_orientation: "i4 68 i4 96",
  n_fields: "i4 76 i4 104",
  max_nx: "i4 80 i8 112",
  max_ny: "i4 84 i8 120",
  max_nz: "i4 88 i8 128",
  n_chunks: "i4 92 i4 108",
  field_hdr_offset: "i4 96 i8 136",
  vlevel_hdr_offset: "i4 100 i8 144",
  chunk_hdr_offset: "i4 104 i8 152",
  user_data_si32: "i4 112 i4 164",
  epoch: "i4 148 i8 208",
  spare: "f4 204 f4 288",
  sensor_lat: "f4 196 f8 272",
  data_set_info: "s 252 s 336",
  data_set_name: "s 764 s 2384",
};
const FIELD = {
  forecast_delta: "i4 16 i8 24",
  nx: "i4 36 i8 64",
  ny: "i4 40 i8 72",
  nz: "i4 44 i8 80",
  proj_type: "i4 48 i4 88",
  encoding_type: "i4 52 i4 92",
  data_element_nbytes: "i4 56 i8 96",
  field_data_offset: "i4 60 i8 104",
  volume_size: "i4 64 i8 112",
  compression_type: "i4 108 i4 160",
  transform_type: "i4 112 i4 164",
  vlevel_type: "i4 124 i4 176",
  proj_origin_lat: "f4 160 f8 216",
  proj_origin_lon: "f4 164 f8 224",
  proj_param: "f4 168 f8 232",
  grid_dx: "f4 204 f8 368",
  grid_dy: "f4 208 f8 376",
  grid_dz: "f4 212 f8 384",
  grid_minx: "f4 216 f8 392",
  grid_miny: "f4 220 f8 400",
  grid_minz: "f4 224 f8 408",
  scale: "f4 228 f4 416",
  bias: "f4 232 f4 420",
  bad_data_value: "f4 236 f4 424",
  missing_data_value: "f4 240 f4 428",
  proj_rotation: "f4 244 f4 432",
  user_data_fl32: "f4 248 f4 436",
  field_name_long: "s 284 s 512",
  field_name: "s 348 s 768",
  units: "s 364 s 896",
};
const VLEVEL = { type: "i4 8 i4 8", level: "f4 512 f4 8712" };
const CHUNK = {
  chunk_id: "i4 8 i4 8",
  chunk_data_offset: "i4 12 i8 16",
  size: "i4 16 i8 24",
  info: "s 28 s 48",
};
const SIZES = [
  [1024, 416, 1024, 512],
  [3416, 1360, 17424, 1088],
];

export const NOON = Date.UTC(2024, 6, 3, 12) / 1000;

function header(kind, wide, members) {
  const size = SIZES[Number(wide)][kind];
  const bytes = join(
    be("i4", size - 8, 14142 + kind + 10 * wide),
    Buffer.alloc(size - 12),
    be("i4", size - 8),
  );
  for (const [name, value] of Object.entries(members)) {
    const [type, at] = [MASTER, FIELD, VLEVEL, CHUNK][kind][name].split(" ").slice(wide ? 2 : 0);
    (type === "s" ? join(value) : be(type, ...[value].flat())).copy(bytes, Number(at));
  }
  return bytes;
}

const block = (cookie, plain, coded) =>
  join(be("i4", cookie, plain.length, 24 + coded.length, coded.length, 0, 0), coded);

function rle8(plain, cookie) {
  const runs = plain.toString("latin1").match(/(.)\1{0,254}/gs);
  const coded = join(
    ...runs.map((run) => (run.length > 3 || run[0] === "\xff" ? [255, run.length, run.charCodeAt(0)] : run)),
  );
  const padding = Buffer.alloc(-coded.length & 3);
  return join(
    be("i4", cookie, 255, 20 + coded.length + padding.length, plain.length, coded.length),
    coded,
    padding,
  );
}

/** Each turns a plane into a block. */
export const BLOCKS = {
  gzip: (plain) => block(0xf7f7f7f7, plain, gzipSync(plain)),
  zlib: (plain) => block(0xf5f5f5f5, plain, deflateSync(plain)),
  plain: (plain) => block(0xf8f8f8f8, plain, plain),
  lzo: (plain) => block(0xf1f1f1f1, plain, plain),
  unknown: (plain) => block(0x12345678, plain, plain),
  rle8: (plain) => rle8(plain, 0xfe0103fd),
  littleRle8(plain) {
    const bytes = rle8(plain, 0xfe0104fd);
    bytes.subarray(0, 20).swap32();
    return bytes;
  },
  wideGzip(plain) {
    const coded = gzipSync(plain);
    return join(
      be("i4", 0x64646464, 0xf7f7f7f7),
      be("i8", plain.length, 48 + coded.length, coded.length, 0, 0),
      coded,
    );
  },
};

export const INDEXES = {
  big: (offsets, sizes) => be("i4", ...offsets, ...sizes),
  little: (offsets, sizes) => be("i4", ...offsets, ...sizes).swap32(),
  wide: (offsets, sizes) => join(be("i4", 0x64646464, 0x64646464), be("i8", ...offsets, ...sizes)),
  zeros: (offsets) => Buffer.alloc(8 * offsets.length),
};

function fieldData(plain, nz, blocks, index) {
  if (!blocks) return plain;
  if (!Array.isArray(blocks)) return blocks(plain);
  const size = plain.length / nz;
  const planes = Array.from({ length: nz }, (_, level) =>
    blocks[level % blocks.length](plain.subarray(level * size, (level + 1) * size)),
  );
  const sizes = planes.map(({ length }) => length);
  return join(
    index(
      sizes.map((_, level) => join(...planes.slice(0, level)).length),
      sizes,
    ),
    ...planes,
  );
}

/**
 * Fields are header members, with `values` (default: counting up), `levels`, `types`, and `blocks`: a list of
 * `BLOCKS` for the planes in turn, or one for the whole volume. By default they are 4 by 3 by 2 plain bytes.
 */
export function mdvFile({ fields = [{}], chunks = [], master = {}, wide = false } = {}) {
  const [masterBytes, fieldBytes, vlevelBytes, chunkBytes] = SIZES[Number(wide)];
  const included = master.vlevel_included ?? 1;
  const vlevel_hdr_offset = masterBytes + fields.length * fieldBytes;
  const chunk_hdr_offset = vlevel_hdr_offset + included * fields.length * vlevelBytes;
  const records = [];
  const add = (data) => {
    const start = chunk_hdr_offset + chunks.length * chunkBytes + join(...records).length + 4;
    records.push(join(be("i4", data.length), data, be("i4", data.length)));
    return start;
  };
  const made = fields.map(({ values, levels = [1, 2], types, blocks, index = INDEXES.big, ...stated }) => {
    const { nx = 4, ny = 3, encoding_type = 1, vlevel_type = 4 } = stated;
    const nz = levels.length;
    const type = { 2: "i2", 5: "f4", 7: "i4" }[encoding_type] ?? "i1";
    const data = fieldData(be(type, ...(values ?? Array(nx * ny * nz).keys())), nz, blocks, index);
    const usual = {
      field_name: "F",
      grid_dx: 1,
      grid_dy: 1,
      scale: 1,
      compression_type: blocks ? 5 : 0,
      data_element_nbytes: Number(type[1]),
    };
    const members = {
      ...usual,
      nx,
      ny,
      nz,
      encoding_type,
      vlevel_type,
      field_data_offset: add(data),
      volume_size: data.length,
      ...stated,
    };
    return { members, vlevel: { type: types ?? levels.map(() => vlevel_type), level: levels } };
  });
  const most = (size) => Math.max(0, ...made.map(({ members }) => members[size]));
  return join(
    header(0, wide, {
      revision_number: 1,
      time_centroid: NOON,
      vlevel_included: 1,
      grid_orientation: 1,
      n_fields: fields.length,
      n_chunks: chunks.length,
      max_nx: most("nx"),
      max_ny: most("ny"),
      max_nz: most("nz"),
      field_hdr_offset: masterBytes,
      vlevel_hdr_offset,
      chunk_hdr_offset,
      ...master,
    }),
    ...made.map(({ members }) => header(1, wide, members)),
    ...(included ? made.map(({ vlevel }) => header(2, wide, vlevel)) : []),
    ...chunks.map(([chunk_id, data, info = ""]) =>
      header(3, wide, { chunk_id, info, chunk_data_offset: add(join(data)), size: data.length }),
    ),
    ...records,
  );
}

const at = (proj_type, proj_origin_lat, proj_origin_lon, proj_param = []) => ({
  proj_type,
  proj_origin_lat,
  proj_origin_lon,
  proj_param,
  grid_minx: -900,
  grid_miny: -700,
  grid_dx: 450,
  grid_dy: 700,
});
const FALSE_ORIGIN = [0, 0, 0, 0, 150, -250];

/** Field headers for every map projection that CF has. */
export const MAPS = {
  lambert: at(3, 38, -97, [33, 45]),
  lambertTangent: at(3, 35, -97, [25, 25]),
  lambertSouth: at(3, -35, 150, [-20, -50, ...FALSE_ORIGIN]),
  lambertEquator: at(3, 10, 100, [30, 0]),
  mercator: at(4, 0, 178),
  northPole: at(5, 90, 0, [-105, 0, 0.933]),
  southPole: at(5, -90, 0, [20, 1, 0]),
  polarOffCentre: at(5, 60, 10, [-5, 0, 1]),
  flat: at(8, 40, -105),
  flatShifted: at(8, -40, 175, [0, 0, ...FALSE_ORIGIN]),
  flatTurned: { ...at(8, 40, -105, [30, 0, ...FALSE_ORIGIN]), proj_rotation: 30 },
  oblique: at(12, 52, 5, [52, 5, 0.9999]),
  obliqueOffCentre: at(12, 48, 2, [52, 5, 0]),
  transverse: at(15, 49, -2, [0.9996, 0, ...FALSE_ORIGIN]),
  transverseSouth: at(15, -30, 25, [1]),
  albers: at(16, 23, -96, [29.5, 45.5]),
  albersSouth: at(16, -30, 132, [-18, -36]),
  equalArea: at(17, 52, 10),
  perspective: at(18, 10, -75, [42164]),
};

/** Well-formed files with no compression, which must come back byte for byte. */
export const PLAIN_FILES = {
  encodings: {
    fields: [
      {
        field_name: "bytes",
        scale: 0.5,
        bias: -32,
        bad_data_value: 255,
        missing_data_value: 0,
        values: [0, 255, 254, ...Array(21).keys()],
      },
      {
        field_name: "shorts",
        encoding_type: 2,
        scale: 0.01,
        bad_data_value: 65534,
        missing_data_value: 65535,
        values: [65535, 65534, 40000, ...Array(21).keys()],
      },
      {
        field_name: "floats",
        encoding_type: 5,
        scale: 0,
        bad_data_value: -8888,
        missing_data_value: -9999,
        values: [-9999, -8888, Number.NaN, -0, ...Array(20).keys()],
      },
      {
        field_name: "nans",
        encoding_type: 5,
        bad_data_value: Number.NaN,
        missing_data_value: Number.NaN,
        values: [Number.NaN, ...Array(23).keys()],
      },
      { field_name: "colours", encoding_type: 7, values: [-1, 0xff0000ff, 0x80000001, ...Array(21).keys()] },
      { field_name: "logs", transform_type: 1, scale: 0.25, bias: -2, units: "mm/h" },
      { field_name: "unmarked", bad_data_value: -9999, missing_data_value: -9999, nx: 32, ny: 4 },
      { field_name: "half marked", bad_data_value: 3, missing_data_value: -1 },
    ],
  },
  maps: { fields: Object.entries(MAPS).map(([name, map]) => ({ ...map, field_name: name.slice(0, 15) })) },
  oddGrids: {
    fields: [
      { ...at(4, 30, 10), field_name: "slid" },
      { ...at(77, 1, 2, [3]), field_name: "unknown", vlevel_type: 55 },
      { ...at(3, 0, 0), field_name: "no cone" },
      { field_name: "southward", grid_miny: 50, grid_dy: -1 },
      { field_name: "one cell", nx: 1, ny: 1, grid_dx: 0.25, grid_dy: 0, levels: [7] },
      { field_name: "mixed", vlevel_type: 8, types: [1, 3], levels: [0, 500] },
      { field_name: "rhi", proj_type: 13, vlevel_type: 17 },
    ],
  },
  levels: {
    fields: Array.from({ length: 22 }, (_, vlevel_type) => ({ field_name: `v${vlevel_type}`, vlevel_type })),
  },
  names: {
    fields: [
      { field_name: "a/b c" },
      { field_name: "a/b c" },
      { field_name: "" },
      { field_name: "time" },
      { field_name: "z" },
      { field_name: "sixteen_letters_", units: "\xb0C\0junk " },
    ],
    master: {
      data_set_name: "caf\xe9 ",
      data_set_info: "two\nlines\0and junk",
      spare: [1.5],
      user_data_si32: [1, -2],
      index_number: -1,
      max_nx: 99,
    },
  },
  chunks: {
    chunks: [
      [1, be("i4", 500000, 1499999)],
      [4, be("i4", 9, 0)],
      [3, "short"],
      [3, Buffer.alloc(240, 65)],
      [77, "", "empty"],
      [0, Buffer.from([...Array(256).keys()])],
    ],
  },
  noVlevels: {
    master: { vlevel_included: 0, vlevel_type: 3 },
    fields: [{ vlevel_type: 0, grid_minz: 1000, grid_dz: -0.1 }],
  },
  forecast: {
    master: { time_gen: NOON - 7200, data_collection_type: 2 },
    fields: [{ forecast_delta: 7200 }],
  },
  nextEpoch: { master: { epoch: 1, time_centroid: -5 } },
  noFields: { fields: [], chunks: [[8, "text"]] },
  wide: {
    wide: true,
    master: { time_centroid: 2 ** 32 + 5, sensor_lat: 0.1 },
    fields: [
      {
        ...MAPS.lambert,
        grid_dx: 0.1,
        field_name: "a name of more than sixteen letters",
        levels: [...Array(130).keys()],
      },
    ],
    chunks: [[9, "abc"]],
  },
};
