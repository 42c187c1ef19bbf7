// From projected x and y to latitude and longitude, on a sphere (Snyder, USGS Professional Paper 1395).
// proj4js is no use here: on a sphere its transverse Mercator and perspective are off by hundreds of kilometres.

/** x and y are in earth radii from the projection's origin. Gives radians: latitude, and longitude east of the origin. */
export type Inverse = (x: number, y: number) => [lat: number, lon: number];

export const EARTH_RADIUS_KM = 6378.137;
export const RADIANS = Math.PI / 180;

const { sin, cos, tan, asin, atan, atan2, hypot, sqrt, log, sign, PI } = Math;

/** `arc` turns a distance on the map into an angle along the great circle from the origin. */
export function azimuthal(lat0: number, arc: (distance: number) => number, rotation = 0): Inverse {
  const [sin0, cos0] = [sin(lat0), cos(lat0)];
  return (x, y) => {
    const angle = arc(hypot(x, y));
    const bearing = atan2(x, y) + rotation;
    const [up, north, east] = [cos(angle), sin(angle) * cos(bearing), sin(angle) * sin(bearing)];
    const outward = up * cos0 - north * sin0;
    return [atan2(up * sin0 + north * cos0, hypot(outward, east)), atan2(east, outward)];
  };
}

export function stereographic(lat0: number, scale: number): Inverse {
  return azimuthal(lat0, (distance) => 2 * atan(distance / (2 * scale)));
}

/** The other way: where a point lies on a stereographic map. */
export function toStereographic(
  lat0: number,
  scale: number,
  lat: number,
  lon: number,
): [x: number, y: number] {
  const k = (2 * scale) / (1 + sin(lat0) * sin(lat) + cos(lat0) * cos(lat) * cos(lon));
  return [k * cos(lat) * sin(lon), k * (cos(lat0) * sin(lat) - sin(lat0) * cos(lat) * cos(lon))];
}

/** Seen from `height` radii from the centre. Beyond the horizon it gives NaN. */
export function perspective(lat0: number, height: number): Inverse {
  return azimuthal(lat0, (distance) => {
    const look = atan(distance / (height - 1));
    return asin(height * sin(look)) - look;
  });
}

/** `cone` is the cone constant, and `apex` the y of its apex. */
function conic(cone: number, apex: number, latitudeAt: (radius: number) => number): Inverse {
  const side = sign(cone);
  return (x, y) => [latitudeAt(side * hypot(x, apex - y)), atan2(side * x, side * (apex - y)) / cone];
}

export function conformalConic(lat0: number, lat1: number, lat2: number): Inverse {
  const stretch = (lat: number): number => tan(PI / 4 + lat / 2);
  const cone =
    Math.abs(lat1 - lat2) < 1e-10
      ? sin(lat1)
      : log(cos(lat1) / cos(lat2)) / log(stretch(lat2) / stretch(lat1));
  const factor = (cos(lat1) * stretch(lat1) ** cone) / cone;
  // At the pole the tangent is merely large, which a small cone constant would turn into kilometres.
  const apex = sign(cone) * lat0 >= PI / 2 ? 0 : factor / stretch(lat0) ** cone;
  return conic(cone, apex, (radius) => 2 * atan((factor / radius) ** (1 / cone)) - PI / 2);
}

export function equalAreaConic(lat0: number, lat1: number, lat2: number): Inverse {
  const cone = (sin(lat1) + sin(lat2)) / 2;
  const constant = cos(lat1) ** 2 + 2 * cone * sin(lat1);
  const apex = sqrt(constant - 2 * cone * sin(lat0)) / cone;
  return conic(cone, apex, (radius) => asin((constant - (radius * cone) ** 2) / (2 * cone)));
}

/** LROSE slides the whole map north by `lat0`, which is a Mercator only if that is 0. */
export function mercator(lat0: number): Inverse {
  return (x, y) => [lat0 + atan(Math.sinh(y)), x];
}

export function transverseMercator(lat0: number, scale: number): Inverse {
  return (x, y) => {
    const along = y / scale + lat0;
    return [asin(sin(along) / Math.cosh(x / scale)), atan2(Math.sinh(x / scale), cos(along))];
  };
}

/** The distance along the ground below a radar beam, which the standard atmosphere bends as if the earth were 4/3 its size. */
export function groundRange(slantKm: number, elevation: number): number {
  const radius = (4 / 3) * EARTH_RADIUS_KM;
  return radius * atan2(slantKm * cos(elevation), radius + slantKm * sin(elevation));
}
