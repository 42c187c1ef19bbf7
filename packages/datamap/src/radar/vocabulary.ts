// What the known fields mean. Units are spelt for UDUNITS, apart from dB, which CF allows.
import type { Kind } from "./kinds.ts";

type Meaning = readonly [longName: string, units?: string];

type Vocabulary = Readonly<Record<string, Meaning>>;

// xarray turns a variable in "seconds" or "microseconds" into time spans, but leaves "s" and "us" alone.
const BEAM: Vocabulary = {
  "radar.revision.major": ["major version of the radar's software"],
  "radar.revision.minor": ["minor version of the radar's software"],
  "origin.code": ["code of the place where the file was made"],
  "origin.time": ["when the file was made"],
  "origin.command": ["command that made the file"],
  cp: ["control program identifier"],
  stid: ["radar identifier"],
  channel: ["channel"],
  "time.yr": ["year"],
  "time.mo": ["month"],
  "time.dy": ["day of the month"],
  "time.hr": ["hour"],
  "time.mt": ["minute"],
  "time.sc": ["second"],
  "time.us": ["microsecond"],
  "intt.sc": ["whole seconds of the integration time", "s"],
  "intt.us": ["further microseconds of the integration time", "us"],
  txpow: ["transmitted power", "kW"],
  nave: ["number of pulse sequences"],
  atten: ["attenuation level"],
  lagfr: ["delay to the first range gate", "us"],
  smsep: ["time between samples", "us"],
  ercod: ["error code"],
  "stat.agc": ["status word of the automatic gain control"],
  "stat.lopwr": ["status word for low power"],
  "noise.search": ["noise in the search for a clear frequency"],
  "noise.mean": ["mean noise across the band"],
  "noise.sky": ["sky noise"],
  "noise.lag0": ["lag-zero power of the noise"],
  "noise.vel": ["velocity fitted to the noise"],
  bmnum: ["beam number"],
  bmazm: ["beam azimuth", "degree"],
  scan: ["flag for the start of a scan"],
  offset: ["offset between the channels of a stereo radar"],
  rxrise: ["receiver rise time", "us"],
  txpl: ["pulse length", "us"],
  mpinc: ["unit of lag", "us"],
  mppul: ["number of pulses in a sequence"],
  mplgs: ["number of lags"],
  mplgexs: ["number of lags in an extended sequence"],
  ifmode: ["flag for intermediate-frequency mode"],
  nrang: ["number of range gates"],
  frang: ["distance to the first range gate", "km"],
  rsep: ["distance between range gates", "km"],
  xcf: ["flag for cross-correlation data"],
  tfreq: ["transmitted frequency", "kHz"],
  mxpwr: ["maximum power"],
  lvmax: ["maximum noise level"],
  combf: ["comment"],
  thr: ["threshold factor"],
  ptab: ["pulse table"],
  ltab: ["lag table"],
  slist: ["range gate of the echo"],
  pwr0: ["power at lag zero"],
  acfd: ["autocorrelation function"],
  xcfd: ["cross-correlation function"],
  seqnum: ["number of pulse sequences sampled"],
  chnnum: ["number of channels sampled"],
  smpnum: ["number of samples in a sequence"],
  skpnum: ["number of samples to skip"],
  tsc: ["whole seconds of the sequence's time"],
  tus: ["fraction of a second of the sequence's time"],
  tatten: ["attenuation during the sequence"],
  tnoise: ["noise during the sequence"],
  toff: ["first element of the sequence in data"],
  tsze: ["number of elements of the sequence in data"],
  data: ["voltage samples, I and Q in turn"],
};

/** Each also comes with `x_` before it and `_e` after it. */
const FITTED: Vocabulary = {
  v: ["line-of-sight velocity", "m s-1"],
  p_l: ["signal-to-noise ratio from the lambda fit", "dB"],
  p_s: ["signal-to-noise ratio from the sigma fit", "dB"],
  w_l: ["spectral width from the lambda fit", "m s-1"],
  w_s: ["spectral width from the sigma fit", "m s-1"],
  sd_l: ["standard deviation of the lambda fit"],
  sd_s: ["standard deviation of the sigma fit"],
  sd_phi: ["standard deviation of the phase fit"],
  qflg: ["fit quality flag"],
  gflg: ["ground scatter flag"],
  nlag: ["number of lags in the fit"],
  phi0: ["phase at lag zero", "radian"],
  elv: ["elevation angle", "degree"],
  elv_low: ["low estimate of the elevation angle", "degree"],
  elv_high: ["high estimate of the elevation angle", "degree"],
  elv_fitted: ["fitted elevation angle", "degree"],
  elv_error: ["error of the elevation angle", "degree"],
};

const GRID: Vocabulary = {
  stid: ["radar identifier"],
  channel: ["channel"],
  nvec: ["number of vectors from the radar"],
  freq: ["transmitted frequency", "kHz"],
  "program.id": ["control program identifier"],
  "noise.mean": ["mean noise"],
  "noise.sd": ["standard deviation of the noise"],
  gsct: ["flag for the treatment of ground scatter"],
  "v.min": ["lower limit on velocity", "m s-1"],
  "v.max": ["upper limit on velocity", "m s-1"],
  "p.min": ["lower limit on power", "dB"],
  "p.max": ["upper limit on power", "dB"],
  "w.min": ["lower limit on spectral width", "m s-1"],
  "w.max": ["upper limit on spectral width", "m s-1"],
  "ve.min": ["lower limit on the error of velocity", "m s-1"],
  "ve.max": ["upper limit on the error of velocity", "m s-1"],
  N: ["degree of the spherical harmonic"],
  "N+1": ["order of the spherical harmonic, negative for a sine term"],
  "N+2": ["coefficient of the spherical harmonic"],
  "N+3": ["error of the coefficient"],
  "pot.drop": ["potential difference across the polar cap", "V"],
  "pot.max": ["highest potential", "V"],
  "pot.min": ["lowest potential", "V"],
  "IMF.Bx": ["x component of the interplanetary magnetic field", "nT"],
  "IMF.By": ["y component of the interplanetary magnetic field", "nT"],
  "IMF.Bz": ["z component of the interplanetary magnetic field", "nT"],
  "IMF.Vx": ["solar wind speed", "km s-1"],
  "IMF.delay": ["delay applied to the interplanetary magnetic field", "min"],
  "mlt.start": ["magnetic local time at the start", "h"],
  "mlt.end": ["magnetic local time at the end", "h"],
  "mlt.av": ["mean magnetic local time", "h"],
  hemisphere: ["hemisphere, 1 for north"],
  "fit.order": ["order of the fit"],
  latmin: ["lowest magnetic latitude of the fit", "degree"],
  "chi.sqr": ["chi-squared of the fit"],
  "chi.sqr.dat": ["chi-squared of the fit to the measured vectors"],
  "rms.err": ["root-mean-square error of the fit"],
};

/** After `vector.`, `model.` or `boundary.`. Plain degrees, lest a tool take them for geographic ones. */
const POINTS: Vocabulary = {
  mlat: ["magnetic latitude", "degree"],
  mlon: ["magnetic longitude", "degree"],
  kvect: ["magnetic azimuth", "degree"],
  stid: ["radar identifier"],
  channel: ["channel"],
  index: ["grid cell"],
  "vel.median": ["median velocity", "m s-1"],
  "vel.sd": ["standard deviation of velocity", "m s-1"],
  "pwr.median": ["median power", "dB"],
  "pwr.sd": ["standard deviation of power", "dB"],
  "wdt.median": ["median spectral width", "m s-1"],
  "wdt.sd": ["standard deviation of spectral width", "m s-1"],
};

function lookUp(vocabulary: Vocabulary, name: string, before = "", after = ""): Meaning | undefined {
  if (!Object.hasOwn(vocabulary, name)) return undefined;
  const [longName, units] = vocabulary[name];
  return [before + longName + after, units];
}

function beamMeaning(kind: Kind, name: string): Meaning | undefined {
  if (name === "pwr0" && kind === "fitacf") return [BEAM.pwr0[0], "dB"];
  const [, product, level] = /^(\w+)\.revision\.(major|minor)$/.exec(name) ?? [];
  const [, cross, quantity = "", error] = /^(x_)?(.*?)(_e)?$/.exec(name) ?? [];
  return (
    lookUp(BEAM, name) ??
    lookUp(FITTED, quantity, error && "error of the ", cross && ", by cross-correlation") ??
    (product ? [`${level} version of the ${product} software`] : undefined)
  );
}

function gridMeaning(name: string): Meaning | undefined {
  const [, end, part] = /^(start|end)\.(year|month|day|hour|minute|second)$/.exec(name) ?? [];
  if (end) return [`${part} at the ${end} of the interval`];
  const [, points, quantity] = /^(vector|model|boundary)\.(.*)$/.exec(name) ?? [];
  if (points) return lookUp(POINTS, quantity, "", ` of the ${points === "model" ? "model vector" : points}`);
  return lookUp(GRID, name) ?? lookUp(GRID, name.replace(/\.err$/, ""), "error of the ");
}

/** In a record of unknown kind, a name such as `v` may mean anything. */
export function meaningOf(kind: Kind | undefined, name: string): Meaning | undefined {
  if (kind === undefined) return undefined;
  return kind === "grid" || kind === "map" ? gridMeaning(name) : beamMeaning(kind, name);
}
