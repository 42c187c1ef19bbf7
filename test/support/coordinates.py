"""Makes, edits and judges the files of test/reference/coordinates.test.ts. Each command prints JSON."""
import json, os, sys, warnings
import netCDF4, numpy as np, xarray
from astropy import log, units
from astropy.io import fits
from astropy.table import Table
from astropy.time import Time, TimeDelta
from astropy.utils import iers
from astropy.wcs import WCS

warnings.simplefilter("ignore")
log.setLevel("ERROR")
iers.conf.auto_download = False
command, folder, *args = sys.argv[1:]
os.chdir(folder)


def image(shape, kind=fits.PrimaryHDU, name=None, **keywords):
    """Each pixel holds its own flat index, and so says where it came from."""
    hdu = kind(np.arange(np.prod(shape), dtype="f4").reshape(shape), fits.Header(list(keywords.items())))
    if name:
        hdu.name = name
    return hdu


def table(name, keywords, **columns):
    hdu = fits.BinTableHDU.from_columns([fits.Column(key, "D", unit=unit, array=values) for key, (unit, values) in columns.items()], name=name)
    hdu.header.update(keywords)
    return hdu


def grid(name, attributes={}, **coordinates):
    with netCDF4.Dataset(name, "w", format="NETCDF3_64BIT_DATA") as file:
        for key, (kind, values, own) in coordinates.items():
            file.createDimension(key, len(values))
            if kind:
                variable = file.createVariable(key, kind, (key,))
                variable.setncatts(own)
                variable[:] = values
        field = file.createVariable("field", "f4", tuple(coordinates))
        field.setncatts(attributes)
        field[:] = np.arange(field.size).reshape(field.shape)


def make():
    sky = dict(CTYPE1="RA---SIN", CTYPE2="DEC--SIN", CRVAL1=83.6, CRVAL2=22.0, CRPIX1=4.0, CRPIX2=3.0, CDELT1=-0.01, CDELT2=0.01, EQUINOX=2000.0)
    spectral = dict(CTYPE3="FREQ", CUNIT3="Hz", CRVAL3=2.3e11, CDELT3=5e5, CRPIX3=2.0, SPECSYS="LSRK")
    stokes = dict(CTYPE4="STOKES", CRVAL4=1.0, CDELT4=1.0, CRPIX4=1.0)
    padded = {f"PC0{i}_0{j}": float(i == j) for i in range(1, 5) for j in range(1, 5)}
    other = dict(CTYPE3A="VRAD", CRVAL3A=0.0, CDELT3A=-650.0, CRPIX3A=2.0)
    sip = dict(sky, CTYPE1="RA---TAN-SIP", CTYPE2="DEC--TAN-SIP", A_ORDER=2, B_ORDER=2, A_2_0=0.004, A_1_1=-0.002, B_0_2=0.003, B_2_0=0.001)
    empty, mission = fits.PrimaryHDU(), dict(TIMESYS="TT", MJDREFI=51910, MJDREFF=7.428703703703703e-4)
    files = dict(
        alma=[image((2, 8, 6, 7), BUNIT="Jy/beam", **sky, **spectral, **stokes, **padded, **other)],
        aips=[image((1, 5, 6, 7), BUNIT="JY/BEAM", **dict(sky, CTYPE1="RA---NCP", CTYPE2="DEC--NCP", CUNIT1="DEG", CUNIT2="DEG", CROTA2=12.0),
                    CTYPE3="FELO-HEL", CRVAL3=1e6, CDELT3=-2e4, CRPIX3=3.0, RESTFREQ=1.42e9, **stokes)],
        plane=[image((6, 7), WCSAXES=4, **sky, **spectral, **stokes)],
        slit=[image((6, 7), WCSAXES=3, CTYPE1="WAVE-LOG", CRVAL1=5e-7, CDELT1=1e-9, CTYPE2="RA---TAN", CTYPE3="DEC--TAN", CRVAL2=10.0, CRVAL3=40.0, CDELT2=0.01, CDELT3=0.01)],
        allsky=[image((6, 12), CTYPE1="GLON-CAR", CTYPE2="GLAT-CAR", CRPIX1=6.5, CRPIX2=3.5, CDELT1=-30.0, CDELT2=30.0)],
        aitoff=[image((6, 12), CTYPE1="GLON-AIT", CTYPE2="GLAT-AIT", CRPIX1=6.5, CRPIX2=3.5, CDELT1=-30.0, CDELT2=30.0)],
        hst=[empty, image((6, 7), fits.ImageHDU, "SCI", **sip), image((6, 7), fits.ImageHDU, "ERR", **sip),
             image((6, 7), fits.ImageHDU, "ra", **dict(sky, CRVAL1=200.0)), image((3, 4, 5), fits.CompImageHDU, "TILES", **sky, **spectral)],
        movie=[image((4, 2, 3), CTYPE3="TIME", CUNIT3="min", CRVAL3=30.0, CDELT3=1.5, CRPIX3=1.0, TIMESYS="TAI", DATEREF="2012-06-01T06:00:00")],
        events=[empty, table("EVENTS", dict(mission, TIMEZERO=2.5, TCTYP2="RA---TAN", TCTYP3="DEC--TAN", TCRVL2=83.6, TCRVL3=22.0, TCDLT2=-0.001, TCDLT3=0.001, TCRPX2=50.0, TCRPX3=50.0),
                             TIME=("s", [2.4e8, 2.4e8 + 0.25, 2.4e8 + 9]), X=("pixel", [1, 40.5, 99]), Y=("pixel", [7, 8, 70]))],
        gti=[empty, table("GTI", mission, START=("s", [2.4e8]), STOP=("s since MJDREF", [2.5e8]), ODD=("s since launch", [3.0]), SPAN=("months since 2000-01-01", [3.0]))],
        utc=[empty, table("LC", dict(TIMESYS="UTC", MJDREF=50814.0), TIME=("s", [6.4e8, 6.5e8]))],
        leap=[empty, table("LC", dict(TIMESYS="UTC", MJDREF=57753.0), TIME=("s", [10.0, 90000.0]))],
        wild=[empty, table("LC", mission, TIME=("s", [0.0, 1e30]))],
    )
    files["tiled"] = [empty, files["hst"].pop()]
    for name, hdus in files.items():
        fits.HDUList([it.copy() for it in hdus]).writeto(f"{name}.fits")

    lat, lon = ("f4", np.arange(60, 59, -0.1)[:7], dict(units="degrees_north")), ("f8", np.arange(-180, 180, 45), dict(units="degrees_east"))
    time = lambda text, values, **more: ("f8", values, dict(units=text, **more))
    grid("regular.nc", dict(units="meters/second"), time=time("hours since 2020-01-01 06:00 -6:00", [0, 6, 12]), level=("i4", [1000, 850, 500, 300], dict(units="millibars")), lat=lat, lon=lon)
    grid("packed.nc", member=(None, [0, 1], {}), velocity=("i2", [1.5, 2.0, 4.5], dict(scale_factor=0.5, add_offset=1.0)), lat=("f4", [45.1], lat[2]), ra=("f4", [3, 1, 2], {}))
    grid("ncep.nc", time=time("hours since 1-1-1 00:00:0.0", [17067072, 17067816, 17068512]), lat=lat, lon=lon)
    grid("posix.nc", time=time("seconds since 1970-01-01T00:00:00Z", [1.4e9, 1.5e9]), lat=lat, lon=lon)
    grid("old.nc", time=time("days since 1500-01-01", [150000.5, 150001.5], calendar="proleptic_gregorian"), lat=lat, lon=lon)
    grid("model.nc", time=time("days since 2000-02-30", [0, 30], calendar="360_day"), lat=lat, lon=lon)
    grid("months.nc", time=time("months since 2000-01-01", [0, 1]), lat=lat, lon=lon)
    grid("spectrum.nc", _lat=("f8", [1, 2], dict(units="km")), frequency=("f8", [1e9, 2e9, 3e9], dict(units="hertz")))


def labels(times):
    return np.array(times.isot, "datetime64[ns]")


def seconds_apart(ours, theirs):
    return float(np.abs((np.asarray(ours, "datetime64[ns]") - theirs) / np.timedelta64(1, "s")).max())


def world_of(wcs, shape):
    pixels = np.indices(shape)[::-1].reshape(len(shape), -1).T
    return wcs.all_pix2world(np.pad(pixels, [(0, 0), (0, wcs.naxis - len(shape))]), 0).T.reshape(wcs.naxis, *shape)


def times_along(wcs, count):
    """Along the last axis. astropy 5.2's pixel_to_world would take the values for seconds, whatever their unit."""
    values = world_of(wcs, (count, *[1] * (wcs.naxis - 1)))[-1].ravel() * wcs.wcs.cunit[wcs.naxis - 1]
    return Time(*wcs.wcs.mjdref, format="mjd", scale=wcs.wcs.timesys.lower()) + TimeDelta(values)


def array_errors(original, output):
    """For each image, how far the best of its CF coordinates is from each of astropy's world axes; None if none is near."""
    file, data, found = fits.open(original), xarray.load_dataset(output, decode_times=False), {}
    for index, hdu in enumerate(file):
        if not hdu.is_image or hdu.data is None or "CTYPE1" not in hdu.header and "CTYPE3" not in hdu.header:
            continue
        name = next(it for it in (f"{hdu.name}_{hdu.ver}", f"HDU{index}", hdu.name, "PRIMARY") if it in data)
        array = data[name]
        wcs = WCS(hdu.header, file)
        linked = [*array.dims, *array.encoding.get("coordinates", "").split()]
        candidates = {it: array[it].broadcast_like(array).transpose(*array.dims).values for it in linked if it in array.coords and "pixel number" not in array[it].long_name}
        for axis, expected in enumerate(world_of(wcs, array.shape)):
            def error(values):
                if (np.isnan(values) != np.isnan(expected)).any():
                    return np.inf
                apart = np.abs((values - expected + 180) % 360 - 180) if axis in (wcs.wcs.lng, wcs.wcs.lat) else np.abs(values - expected) / (np.abs(expected).max() or 1)
                return np.nanmax(apart)
            best = min(candidates, key=lambda it: error(candidates[it]), default=None)
            if wcs.wcs.ctype[axis]:
                found[f"{name} {wcs.wcs.ctype[axis]}"] = best if best and error(candidates[best]) < 1e-9 else None
    return found


def corpus():
    found = {os.path.basename(it): array_errors(it, os.path.basename(it) + ".nc") for it in args[1:]}
    expected = Table.read(args[0], astropy_native=True)["time"]
    expected.precision = 9
    time = xarray.open_dataset("chandra_time.fits.nc").time
    return dict(found=found, chandra=[seconds_apart(time, labels(expected)), time.time_scale, expected.scale])


def edit():
    alma, hst = xarray.load_dataset("alma.cdf5"), xarray.load_dataset("hst.cdf5")
    placed, events, movie = xarray.load_dataset("alma.all.netcdf4"), xarray.load_dataset("events.cdf5"), xarray.load_dataset("movie.cdf5")
    events.TIME.encoding.update(units="milliseconds since 2008-08-09")
    movie.time.encoding.update(units="seconds since 2012-01-01")
    relabel = lambda data, name, values, **more: data.assign_coords({name: (data[name].dims, values, {**data[name].attrs, **more})})
    edits = {
        "alma.resaved": placed,
        "alma.sliced": placed.isel(frequency=slice(1, None, 3), x=slice(2, 6), y=slice(None, None, 2)),
        "alma.reversed": alma.isel(frequency=slice(None, None, -1), y=slice(None, None, -1)),
        "alma.picked": placed.sel(frequency=2.3e11 + 1e6).isel(x=3),
        "alma.transposed": placed.transpose("x", "stokes", "y", "frequency").isel(y=slice(1, 4)),
        "alma.renamed": alma.rename(frequency="nu").isel(nu=slice(2, 5)),
        "alma.irregular": alma.isel(frequency=[0, 1, 5, 7]),
        "aips.sliced": xarray.load_dataset("aips.cdf5").isel(velocity=slice(1, None, 2), x=slice(1, None, 2)),
        "allsky.sliced": xarray.load_dataset("allsky.cdf5").sel(glon=slice(50, -100), glat=slice(-20, 60)),
        "hst.sliced": hst.isel(SCI_x=slice(1, None, 2), SCI_y=slice(None, None, -2)),
        "movie.sliced": movie.isel(time=slice(1, 3)),
        "alma.doppler": relabel(alma, "frequency", alma.frequency.values * 1.001 / 1e9, units="GHz"),
        "alma.shifted": relabel(placed, "ra", placed.ra.values + 0.5),
        "alma.warped": relabel(placed, "dec", placed.dec.values * 1.01),
        "alma.scattered": alma.isel(x=[0, 1, 5]),
        "alma.keyword": placed.assign_attrs(CRVAL3=1e11, CRVAL2=30.0),
        "events.rebased": events,
    }
    for name, data in edits.items():
        data.to_netcdf(f"{name}.nc")
    for name, change in dict(moved=dict(CRVAL1=0.0, MJDREF=60000.0), turned=dict(PC1_2=0.5)).items():
        with fits.open("regular.nc.fits") as file:
            file["field"].header.update(change)
            file.writeto(f"regular.{name}.fits")
    return list(edits)


def judge_cf():
    result = dict(axes={it: array_errors(f"{it.split('.')[0]}.fits", it) for it in args})
    cube = xarray.open_dataset("alma.netcdf4").PRIMARY
    result["plane"] = [cube.dims, bool((cube.sel(frequency=2.3e11 + 1e6, stokes=2) == fits.getdata("alma.fits")[1, 3]).all()), cube.frequency.attrs, cube.units]
    result["dimensions"] = {name: it.dims for name, it in xarray.open_dataset("hst.all.cdf5").items()}
    result["longitudes"] = xarray.open_dataset("allsky.cdf5").glon.values
    opened = {it: xarray.load_dataset(f"{it}.all.cdf5") for it in ("events", "gti", "utc", "leap", "wild", "movie")}
    mission = Time(51910, 7.428703703703703e-4, format="mjd", scale="tt", precision=9)
    elapsed = lambda start, seconds: labels(start + TimeDelta(seconds, format="sec"))
    events = fits.open("events.fits")[1]
    result["seconds"] = dict(
        events=seconds_apart(opened["events"].TIME, elapsed(mission, events.data["TIME"] + 2.5)),
        start=seconds_apart(opened["gti"].START, elapsed(mission, [2.4e8])),
        stop=seconds_apart(opened["gti"].STOP, elapsed(mission, [2.5e8])),
        utc=seconds_apart(opened["utc"].TIME, labels(Table.read("utc.fits", astropy_native=True)["TIME"])),
        movie=seconds_apart(opened["movie"].time, labels(times_along(WCS("movie.fits"), 4))))
    result["scales"] = [opened["events"].TIME.time_scale, opened["utc"].TIME.time_scale, opened["movie"].time.time_scale]
    result["kept"] = [opened["gti"].ODD.attrs, opened["gti"].SPAN.attrs, opened["wild"].TIME.attrs]
    sky = WCS(events.header, keysel=["pixel"]).all_pix2world(events.data["X"], events.data["Y"], 1)
    result["list"] = np.abs(np.array(sky) - [opened["events"].X.ra, opened["events"].X.dec]).max()

    result["fits"] = {}
    for name in ("regular", "packed", "ncep", "posix", "old", "model", "months", "spectrum"):
        source, file = netCDF4.Dataset(f"{name}.nc"), fits.open(f"{name}.nc.fits")
        wcs, field = WCS(file["field"].header, file), source["field"]
        world, same = world_of(wcs, field.shape)[::-1], []
        for axis, dimension in enumerate(field.dimensions):
            if dimension in source.variables:
                values = source[dimension][:].reshape([-1 if at == axis else 1 for at in range(field.ndim)])
                same.append(bool((world[axis].astype(values.dtype) == values).all()))
        entry = dict(types=list(wcs.wcs.ctype), units=[file["field"].header.get(f"CUNIT{at + 1}") for at in range(wcs.naxis)], same=all(same))
        if "TIMESYS" in file["field"].header:
            expected = xarray.load_dataset(f"{name}.nc").time.values
            expected = np.array([it.isoformat() for it in expected] if expected.dtype == object else expected, "datetime64[ns]")
            column = Table.read(f"{name}.nc.fits", "time", astropy_native=True)["time"]
            axis = times_along(wcs, len(expected))
            entry.update(scale=axis.scale, seconds=max(seconds_apart(labels(it), expected) for it in (axis, column)))
        result["fits"][name] = entry
    result["bunit"] = fits.getval("regular.nc.fits", "BUNIT", "field")
    result["edits"] = edit()
    return result


def judge_edits():
    """Every pixel that is left must be where it was in the original, in every description."""
    errors = {}
    for name in args:
        before, after = fits.open(name.split(".")[0] + ".fits"), fits.open(f"{name}.fits")
        worst = 0
        for old, new in zip(before, after):
            for key in [] if old.data is None else [" ", "A"] if "CTYPE3A" in old.header and "irregular" not in name else [" "]:
                was, now = WCS(old.header, before, key=key), WCS(new.header, after, key=key)
                expected = world_of(was, old.data.shape).reshape(was.naxis, -1)[:, new.data.astype(int)]
                apart = np.abs(world_of(now, new.data.shape) - expected) / np.maximum(1, np.abs(expected))
                worst = max(worst, np.inf if np.isnan(apart).any() else apart.max())
        errors[name] = worst
    header = lambda name, *keys: [fits.getheader(f"alma.{name}.fits").get(key) for key in keys]
    instants = lambda name: (lambda hdu: hdu.header["MJDREFI"] * 86400.0 + hdu.header["MJDREFF"] * 86400 + hdu.header["TIMEZERO"] + (hdu.data["TIME"] * units.Unit(hdu.header["TUNIT1"])).to_value("s"))(fits.open(name)[1])
    moved, turned = xarray.load_dataset("regular.moved.nc"), xarray.load_dataset("regular.turned.nc")
    return dict(
        errors=errors,
        doppler=WCS("alma.doppler.fits").spectral.all_pix2world(np.arange(8), 0)[0] / WCS("alma.fits").spectral.all_pix2world(np.arange(8), 0)[0],
        shifted=header("shifted", "CRVAL1"), keyword=header("keyword", "CRVAL3", "CRVAL2"), scattered=header("scattered", "CTYPE1", "CRPIX1"),
        hdus={it: [hdu.name for hdu in fits.open(f"alma.{it}.fits")] for it in ("resaved", "sliced", "picked", "shifted", "keyword", "warped", "irregular")},
        rebased=[fits.getval("events.rebased.fits", "TUNIT1", 1), np.abs(instants("events.rebased.fits") - instants("events.fits")).max()],
        moved=[moved.lon.values[:2], str(moved.time.values[1]), list(moved.field.attrs)], turned=[turned.lon.values[0], turned.field.attrs.get("PC1_2"), turned.field.attrs.get("CRVAL1")])


print(json.dumps(globals()[command](), default=lambda it: it.tolist()).replace("Infinity", "1e999"))
