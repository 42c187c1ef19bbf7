export interface Sample {
  readonly name: string;
  readonly format: string;
  readonly title: string;
}

export const SAMPLES: readonly Sample[] = [
  { name: "galaxy.fits", format: "FITS", title: "Spiral galaxy" },
  { name: "atmosphere.nc", format: "netCDF", title: "Air temperature" },
  { name: "diffraction.h5", format: "HDF5", title: "Diffraction" },
  { name: "storm.mdv", format: "MDV", title: "Storm on radar" },
  { name: "echoes.fitacf.bz2", format: "DataMap", title: "Auroral echoes" },
];

// They come as scripts that hold data URLs, so the page's policy can forbid every kind of fetch.
const LOADERS = import.meta.glob<string>("../../../test-data/showcase/*", {
  query: "?inline",
  import: "default",
});

export async function loadSample({ name }: Sample): Promise<File> {
  const [, base64] = (await LOADERS[`../../../test-data/showcase/${name}`]()).split(",");
  return new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name);
}
