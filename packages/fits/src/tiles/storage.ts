// How an HDU is compressed, in the model's terms.
import type { Storage } from "@sciconv/model/internal";
import type { TableLayout } from "../bintable/layout.ts";

/** `tile` is the shape that the image's reader unpacks. */
export function imageStorage({ hdu: { header }, columns }: TableLayout, tile?: readonly number[]): Storage {
  const isScaled =
    header.find("ZSCALE") || columns.some(({ number }) => header.text(`TTYPE${number}`) === "ZSCALE");
  const isQuantized = isScaled && header.integer("ZBITPIX", -64) < 0 && header.text("ZQUANTIZ") !== "NONE";
  return {
    filters: [...(isQuantized ? ["quantized"] : []), header.text("ZCMPTYPE") ?? "tiled"],
    chunk: tile,
  };
}

/** Each column has its own method, so those in use are given as alternatives. */
export function tableStorage({ hdu: { header }, columns }: TableLayout): Storage {
  const methods = new Set(columns.flatMap(({ number }) => header.text(`ZCTYP${number}`) ?? []));
  return {
    filters: methods.size > 0 ? [[...methods].join("/")] : [],
    chunk: [header.integer("ZTILELEN", 0)],
  };
}
