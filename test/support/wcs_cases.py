"""Prints generated headers, each with pixels and the world coordinates that astropy.wcs gives them, as JSON."""
import json, sys, warnings
import numpy as np
from astropy import log, units
from astropy.io import fits
from astropy.wcs import WCS
from numpy.polynomial import chebyshev, legendre, polynomial

warnings.simplefilter("ignore")
log.setLevel("ERROR")
random = np.random.default_rng(7)
uniform = lambda low, high: float("%.9g" % random.uniform(low, high))
cases = []


def header_of(keywords):
    return fits.Header(list(keywords.items()))


def add(group, keywords, pixels, world=None, sky=(0, 1), judged=None, **more):
    """`judged` is the header that astropy gets, where that is another one."""
    if world is None:
        try:
            world = WCS(header_of(judged or keywords)).all_pix2world(pixels, 0)
        except ValueError:
            world, more = pixels * np.nan, dict(more, invalid=True)
    plain = lambda array: [[None if np.isnan(it) else it for it in column] for column in array.T]
    cases.append(dict(group=group, header=keywords, pixels=plain(pixels), world=plain(world), sky=sky, **more))


def points(low=0, high=200, axes=2):
    return random.uniform(low, high, (40, axes))


def sky(code, scale, form, **more):
    keywords = dict(CTYPE1="RA---" + code, CTYPE2="DEC--" + code, CRPIX1=100.5, CRPIX2=98.0)
    keywords.update(CRVAL1=uniform(-20, 360), CRVAL2=uniform(-89, 89))
    turn = uniform(0, 6.28)
    matrix = [[np.cos(turn), -np.sin(turn) * 1.1], [np.sin(turn), np.cos(turn)]]
    if form != "CD":
        keywords.update(CDELT1=-scale, CDELT2=scale * 1.25)
    if form == "CROTA":
        keywords.update(CROTA2=uniform(-180, 180))
    for (i, j), value in np.ndenumerate(matrix) if form in ("PC", "CD") else []:
        keywords[f"{form}{i + 1}_{j + 1}"] = float("%.9g" % (value * (scale if form == "CD" else 1)))
    return {**keywords, **more}


CONE = [{1: 45, 2: 15}, {1: -60, 2: 20}, {1: 30}]
PARAMETERS = dict(
    AZP=[{}, {1: 2, 2: 30}, {1: -1.35, 2: 25.8}, {1: 0.5}], SZP=[{}, {1: 2, 2: 180, 3: 60}, {1: 0.4, 2: 35, 3: 70}],
    SIN=[{}, {1: 0.2, 2: -0.4}], ZPN=[{1: 1, 3: 0.3, 5: -0.05}, {0: 0.0001, 1: 0.975, 2: -0.2, 3: 0.337}, {1: 1}],
    AIR=[{}, {1: 45}], CYP=[{}, {1: 1, 2: 0.7071}, {1: 2.5, 2: 1.2}], CEA=[{}, {1: 0.6}], COP=CONE, COE=CONE, COD=CONE,
    COO=CONE, BON=[{1: 45}, {1: -30}, {1: 0}], HPX=[{}, {1: 6, 2: 4}, {1: 3, 2: 5}])
CODES = "AZP SZP TAN STG SIN ARC ZPN ZEA AIR CYP CEA CAR MER SFL PAR MOL AIT COP COE COD COO BON PCO TSC CSC QSC HPX NCP GLS"

for code in CODES.split():
    for parameters in PARAMETERS.get(code, [{}]):
        pv = {f"PV2_{m}": value for m, value in parameters.items()}
        for scale, form in [(0.001, "CD"), (0.05, "PC"), (0.4, "CROTA"), (1.6, "")]:
            add(code, sky(code, scale, form, **pv), points())
        add(code, sky(code, 0.3, "", CRVAL2=0.0, **pv), points())
        if code in ("NCP", "GLS"):
            continue
        for pole in (90.0, -90.0):
            add(code, sky(code, 0.3, "", CRVAL2=pole, **pv), points())
        for latpole, lonpole in [(70.0, 160.0), (-70.0, 140.0), (10.0, 25.0)]:
            add(code, sky(code, 0.3, "PC", CRVAL2=uniform(-40, 40), LONPOLE=lonpole, LATPOLE=latpole, **pv), points())
        for shifts in (0, 1):
            moved = dict(CRVAL2=35.0, PV1_0=shifts, PV1_1=10.0, PV1_2=-50.0 if pv.get("PV2_1", 0) < -20 else 50.0, PV1_3=170.0, PV1_4=20.0)
            # Parameters on TAN are TPV's. WCSLIB's shifted CSC and HPX do not put CRPIX at CRVAL.
            if code != "TAN" and not (shifts and code in ("CSC", "HPX")):
                add(code, sky(code, 0.1, "", **moved, **pv), points())

add("forms", {**sky("TAN", 0.01, "CROTA"), "CTYPE1": "GLAT-TAN", "CTYPE2": "GLON-TAN", "CRVAL1": 20.0, "CROTA1": 25.0}, points(), sky=(1, 0))
add("forms", sky("TAN", 2.0, "PC", CTYPE1="HPLN-TAN", CTYPE2="HPLT-TAN", CUNIT1="arcsec", CUNIT2="arcsec"), points())
add("forms", sky("SIN", 0.01, "", CUNIT1="DEG", CUNIT2="Degrees", PC01_02=0.25, PC02_01=-0.5), points())
add("forms", sky("TAN", 0.01, "", PC001002=0.25, PC002002=1.5), points())
add("forms", sky("TAN", 0.01, "", CD1_1=0.002, CD2_2=0.003, CROTA2=40.0), points())
add("forms", sky("TAN", 0.01, "CD", CTYPE3="FREQ", CRVAL3=1e9), points(axes=3))
add("forms", dict(CTYPE1="RA---TAN", CTYPE2="DEC--TAN"), points(0, 20))
add("forms", sky("SIN", 0.01, "PC", WCSAXES=4, CTYPE3="FREQ", CRVAL3=2e11, CDELT3=1e6, PC3_1=0.5, CTYPE4="STOKES", CRVAL4=-5, CDELT4=-1), points(axes=4))
for letter in "AZ":
    other = sky("ZEA", 0.1, "PC", LONPOLE=150.0)
    add("forms", {**sky("TAN", 0.01, "CROTA"), **{key + letter: it for key, it in other.items()}}, points(), judged=other, options=dict(alternate=letter))

plain = sky("AZP", 0.1, "PC", PV2_1=1.5, LONPOLE=160.0)
LONG = dict(CTYPE="CTYP", CRVAL="CRVL", CDELT="CDLT", CRPIX="CRPX")
for letter, cut in [("", 4), ("B", 3)]:
    vector, listed = {}, {}
    for key, value in plain.items():
        n = {"1": 7, "2": 4}
        if key[:5] in LONG:
            vector[f"{key[5]}{LONG[key[:5]][:cut].replace('CDL', 'CDL' if cut == 4 else 'CDE')}3{letter}"] = value
            listed[f"T{LONG[key[:5]][:cut].replace('CDL', 'CDL' if cut == 4 else 'CDE')}{n[key[5]]}{letter}"] = value
        elif key[:2] == "PC":
            vector[f"{key[2]}{key[4]}PC3{letter}"] = listed[f"TP{'' if letter else 'C'}{n[key[2]]}_{n[key[4]]}{letter}"] = value
    vector.update({f"2V3_1{letter}": 1.5, f"LONP3{letter}": 160.0})
    listed.update({f"TV4_1{letter}": 1.5, f"LONP7{letter}": 160.0})
    pixels = points()
    add("tables", vector, pixels, WCS(header_of(vector), key=letter or " ", keysel=["binary"]).all_pix2world(pixels, 0), options=dict(column=3, alternate=letter))
    # astropy orders a pixel list's axes by column.
    add("tables", listed, pixels, WCS(header_of(listed), key=letter or " ", keysel=["pixel"]).all_pix2world(pixels, 0), sky=(1, 0), options=dict(pixelList=[4, 7], alternate=letter))

for order in (2, 3, 5):
    for form in ("CD", "PC"):
        terms = {f"{stem}_{p}_{q}": uniform(-1, 1) / 100 ** (p + q) for stem in "AB" for p in range(order + 1) for q in range(order + 1 - p)}
        add("SIP", sky("TAN-SIP", 0.001, form, A_ORDER=order, B_ORDER=order, **terms), points())
add("SIP", sky("TAN", 0.001, "CD", A_ORDER=5, B_ORDER=5, **terms), points(), doubt="lacks -SIP")

for count in (4, 12, 40):
    terms = {f"PV{i}_{m}": (m == 1) + uniform(-0.02, 0.02) for i in (1, 2) for m in range(count)}
    keywords = sky("TPV", 0.005, "CD", **terms)
    add("TPV", keywords, points())
    add("TPV", {key.replace("CD", "PC"): value for key, value in keywords.items()}, points())
    add("TPV", {**keywords, "CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN"}, points(), judged=keywords, doubt="SCAMP")
add("TPV", sky("TPV", 0.005, "CD", PV1_1=1.0, PV2_1=1.0, PV1_7=0.01, PV2_11=-0.02), points())
# By the convention the linear terms default to 1; WCSLIB needs to be told.
keywords = sky("TPV", 0.005, "CD", PV1_4=0.01, PV2_4=-0.02)
add("TPV", keywords, points(), judged=dict(keywords, PV1_1=1.0, PV2_1=1.0))


def iraf(code, kind, orders, cross):
    """TNX and ZPX are worked out here from the convention, with numpy's polynomials; astropy only projects."""
    keywords, pixels, limits = sky(code, 0.003, "CD"), points(), [-0.5, 0.4, -0.45, 0.55]
    radial = {1: 1.0, 3: 337.74, 5: 632052.0} if code == "ZPX" else {}
    matrix = np.array([[keywords[f"CD{i}_{j}"] for j in (1, 2)] for i in (1, 2)])
    plane = (pixels + 1 - [keywords["CRPIX1"], keywords["CRPIX2"]]) @ matrix.T
    scaled = plane if kind == 3 else (2 * plane - [sum(limits[:2]), sum(limits[2:])]) / [limits[1] - limits[0], limits[3] - limits[2]]
    corrected = plane.copy()
    for axis, name in enumerate(["lngcor", "latcor"]):
        used = [(m, n) for n in range(orders[1]) for m in range(orders[0]) if [m * n == 0, True, m + n < max(orders)][cross]]
        table = np.zeros(orders)
        for place in used:
            table[place] = uniform(-0.002, 0.002)
        corrected[:, axis] += [chebyshev.chebval2d, legendre.legval2d, polynomial.polyval2d][kind - 1](*scaled.T, table)
        numbers = " ".join([f"{it}." for it in (kind, *orders, cross)] + [repr(it) for it in limits + [table[place] for place in used]])
        text = f"wtype={code.lower()} axtype={['ra', 'dec'][axis]} " + "".join(f"projp{m}={it} " for m, it in radial.items()) + f'{name} = "{numbers} "'
        keywords.update({f"WAT{axis + 1}_{at // 68 + 1:03}": text[at:at + 68].rstrip() for at in range(0, len(text), 68)})
    base = "TAN" if code == "TNX" else "ZPN"
    ideal = dict(CTYPE1="RA---" + base, CTYPE2="DEC--" + base, CRVAL1=keywords["CRVAL1"], CRVAL2=keywords["CRVAL2"], **{f"PV2_{m}": it for m, it in radial.items()})
    add(code, keywords, pixels, WCS(header_of(ideal)).all_pix2world(corrected, 1))


for code in ("TNX", "ZPX"):
    for kind in (1, 2, 3):
        for cross in (0, 1, 2):
            iraf(code, kind, [(4, 4), (3, 5), (5, 2)][(kind + cross) % 3], cross)

SPECTRAL = dict(FREQ=("F", 4.6e5, "GHz"), ENER=("F", 3e-12, "erg"), WAVN=("F", 15300.0, "cm-1"), VRAD=("F", 4000.0, "km/s"), WAVE=("W", 6600.0, "Angstrom"),
                VOPT=("W", 4e6, ""), ZOPT=("W", 0.02, ""), AWAV=("A", 660.0, "nm"), VELO=("V", 5000.0, "km s-1"), BETA=("V", 0.01, ""))
GRISM = dict(PV1_0=4.5e5, PV1_1=1, PV1_2=27.0, PV1_3=1.765, PV1_4=-1e5, PV1_5=3.0, PV1_6=5.0)


def spectrum(group, keywords):
    pixels, wcs = points(axes=1), WCS(header_of(keywords), translate_units="s")
    world = wcs.all_pix2world(pixels, 0)
    # astropy gives SI units, and we the header's.
    unit = {"HZ": "Hz", "M/S": "m/s"}.get(keywords.get("CUNIT1"), keywords.get("CUNIT1"))
    add(group, keywords, pixels, world * (wcs.wcs.cunit[0].to(units.Unit(unit)) if unit else 1), sky=None)


for name, (basic, value, unit) in SPECTRAL.items():
    for at, code in enumerate(["", "-LOG", "-GRI", "-GRA"] + [f"-{it}2{basic}" for it in "FWAV" if it != basic]):
        rest = dict(RESTWAV=6.563e-7) if at % 2 else dict(RESTFRQ=4.568e14)
        spectrum("spectral", dict(CTYPE1=name + code, CRVAL1=value, CDELT1=value / 2000, CRPIX1=90.0, CUNIT1=unit, **rest, **(GRISM if "GR" in code else {})))
for ctype, unit, more in [("FELO-HEL", "M/S", dict(RESTFRQ=1e11)), ("FELO-LSR", "", dict(RESTFREQ=1.42e9)), ("VELO-LSR", "M/S", dict(VELREF=257)), ("FREQ-OBS", "HZ", {})]:
    spectrum("AIPS", dict(CTYPE1=ctype, CRVAL1=9e6, CDELT1=-2e4, CRPIX1=32.0, CUNIT1=unit, **more))


def tabulated(name, sizes, indexed):
    rank = len(sizes)
    grid = np.stack(np.meshgrid(*[np.cumsum(random.uniform(1, 2, size)) for size in sizes[::-1]], indexing="ij")[::-1], -1)
    grid = (grid + random.uniform(0, 0.2, grid.shape) * (rank > 1)) * (-1 if indexed else 1)
    columns = [fits.Column("COORDS", f"{grid.size}D", dim=str((rank, *sizes)).replace(" ", ""), array=grid[None])]
    keywords, low, high = {}, [], []
    for m, size in enumerate(sizes, 1):
        keywords.update({f"CTYPE{m}": f"AX{m}--TAB", f"PS{m}_0": "LOOKUP", f"PS{m}_1": "COORDS", f"PV{m}_1": 2, f"PV{m}_3": m, f"CRPIX{m}": 1.0, f"CRVAL{m}": 1.0})
        index = 1 + np.concatenate([[0], np.cumsum(random.uniform(2, 9, size - 1))]) if indexed else np.arange(1, size + 1)
        if indexed:
            keywords[f"PS{m}_2"] = f"INDEX{m}"
            columns.append(fits.Column(f"INDEX{m}", f"{size}D", array=index[::-1][None] if m == 2 else index[None]))
        low.append(-0.4), high.append(index[-1] - 0.6)
    table = fits.BinTableHDU.from_columns(columns, name="LOOKUP", ver=2)
    other = fits.BinTableHDU.from_columns([fits.Column("COORDS", "D", array=[0])], name="LOOKUP", ver=1)
    path = f"{sys.argv[1]}/{name}.fits"
    fits.HDUList([fits.PrimaryHDU(np.zeros([1] * rank), header_of(keywords)), other, table]).writeto(path)
    file, pixels = fits.open(path), random.uniform(low, high, (40, rank))
    add("TAB", keywords, pixels, WCS(file[0].header, file).all_pix2world(pixels, 0), sky=None, file=path)


for at, sizes in enumerate([(9,), (5, 7), (3, 4, 5)]):
    for indexed in (False, True):
        tabulated(f"tab-{at}-{indexed}", sizes, indexed)

print(json.dumps(cases))
