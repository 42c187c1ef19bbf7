#!/usr/bin/python3
"""Makes the samples of the browser page in test-data/showcase: one of each format, all with made-up values."""

import bz2
import runpy
from pathlib import Path

import h5py
import netCDF4
import numpy as np
from astropy.io import fits

HERE = Path(__file__).parent
OUT = HERE / "showcase"
random = np.random.default_rng(7)


def blob(x: np.ndarray, y: np.ndarray, x0: float, y0: float, width: float) -> np.ndarray:
    return np.exp(-((x - x0) ** 2 + (y - y0) ** 2) / (2 * width**2))


def texture(shape: tuple, grain: float) -> np.ndarray:
    """Smooth noise of unit variance that wraps around."""
    waves = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij"))
    field = np.fft.ifft2(np.fft.fft2(random.normal(size=shape)) / (1 + (waves * grain) ** 2) ** 1.2).real
    return (field - field.mean()) / field.std()


def galaxy() -> None:
    y, x = np.mgrid[:200, :240].astype(float)
    u, v = 0.9 * (x - 120) + 0.44 * (y - 100), (0.9 * (y - 100) - 0.44 * (x - 120)) / 0.68
    radius, angle = np.hypot(u, v) + 0.5, np.arctan2(v, u)
    arms = (0.5 + 0.5 * np.cos(2 * angle - 5.5 * np.log(radius))) ** 3 * (1 - np.exp(-((radius / 14) ** 2)))
    light = 9000 * np.exp(-radius / 4) + 1500 * np.exp(-radius / 23) * (0.2 + arms * np.exp(0.4 * texture(x.shape, 9)))
    stars = random.uniform([4, 4], [236, 196], (60, 2))
    flux = 400 * (1 + random.pareto(1.1, 60)).clip(max=60)
    for (x0, y0), total in zip(stars, flux):
        light += total / (2 * np.pi) * blob(x, y, x0, y0, 1)
    image = fits.PrimaryHDU(random.poisson(light + 40).astype("i2"))
    image.header.update(OBJECT="A made-up galaxy", BUNIT="count", EXPTIME=(600.0, "[s] exposure"), RADESYS="ICRS")
    for axis, kind, pixel, value, step in [(1, "RA---TAN", 121.0, 202.5, -0.001), (2, "DEC--TAN", 101.0, 47.2, 0.001)]:
        cards = dict(CTYPE=kind, CUNIT="deg", CRPIX=pixel, CRVAL=value, CDELT=step)
        image.header.update({f"{key}{axis}": card for key, card in cards.items()})
    columns = [
        fits.Column("NAME", "8A", array=[f"Star {number + 1}" for number in range(60)]),
        fits.Column("X", "E", "pixel", disp="F7.2", array=stars[:, 0] + 1),
        fits.Column("Y", "E", "pixel", disp="F7.2", array=stars[:, 1] + 1),
        fits.Column("FLUX", "E", "count", disp="F9.1", array=flux),
    ]
    fits.HDUList([image, fits.BinTableHDU.from_columns(columns, name="STARS")]).writeto(OUT / "galaxy.fits", overwrite=True)


def atmosphere() -> None:
    levels, lat, lon = [1000, 850, 700, 500, 300], np.linspace(75, 15, 61), np.linspace(-70, 50, 121)
    y, x = np.meshgrid(lat, lon, indexing="ij")
    eddies, air = texture(x.shape, 30), []
    for step, pressure in enumerate(levels):
        east, north = x.copy(), y + 5 * np.sin(np.radians(6 * x + 25 * step))
        for x0, y0, turn in [(-38, 50, 3.2), (18, 44, -2.4)]:
            angle = turn * (1 - 0.15 * step) * blob(east, north, x0, y0, 9)
            turned = (east - x0 + 1j * (north - y0)) * np.exp(1j * angle)
            east, north = x0 + turned.real, y0 + turned.imag
        air.append(286 * (pressure / 1000) ** 0.19 - 15 * np.tanh((north - 46) / 15) + 0.7 * eddies)
    with netCDF4.Dataset(OUT / "atmosphere.nc", "w", format="NETCDF3_64BIT_OFFSET") as data:
        data.setncatts({"Conventions": "CF-1.8", "title": "A made-up weather analysis"})
        axes = {"level": (levels, "hPa"), "lat": (lat, "degrees_north"), "lon": (lon, "degrees_east")}
        for name, (values, units) in axes.items():
            data.createDimension(name, len(values))
            data.createVariable(name, "f4", (name,)).units = units
            data[name][:] = values
        field = data.createVariable("air", "i2", tuple(axes), fill_value=-32768)
        field.setncatts(dict(long_name="Air temperature", standard_name="air_temperature", units="K"))
        field.setncatts(dict(scale_factor=0.01, add_offset=250.0))
        field[:] = air
        wind = data.createVariable("zonal_wind", "f4", ("level", "lat"))
        wind.setncatts(dict(long_name="Mean eastward wind", units="m s-1"))
        wind[:] = np.outer(8 + 7 * np.arange(5), np.exp(-(((lat - 46) / 12) ** 2))) - 3


def diffraction() -> None:
    y, x = np.mgrid[-80:80, -80:80] + 0.5
    frames = []
    for slits in [3, 4, 5, 6]:
        holes = np.exp(2j * np.pi * np.arange(slits) / slits)
        wave = sum(np.exp(0.22j * (hole.real * x + hole.imag * y)) for hole in holes) / slits
        frames.append(250 * np.abs(wave) ** 2 * blob(x, y, 0, 0, 55))
    with h5py.File(OUT / "diffraction.h5", "w") as file:
        file.attrs["title"] = "Made-up diffraction by rings of pinholes"

        def add(path: str, values: np.ndarray, units: str, **options: object) -> h5py.Dataset:
            dataset = file.create_dataset(path, data=values, track_times=False, **options)
            dataset.attrs["units"] = units
            return dataset

        counts = add("detector/counts", np.uint8(frames), "count", chunks=(1, 160, 160), compression="gzip")
        axes = [("pinholes", np.int16([3, 4, 5, 6]), "1"), ("y", y[:, 0] / 10, "mm"), ("x", x[0] / 10, "mm")]
        for dimension, (name, values, units) in zip(counts.dims, axes):
            scale = add(f"detector/{name}", values, units)
            scale.make_scale(name)
            dimension.attach_scale(scale)
        add("source/wavelength", np.float64(632.8), "nm")
        add("source/power", np.float32(5 + 0.02 * random.normal(size=200).cumsum()), "mW")


def storm() -> None:
    azimuth, distance = np.meshgrid(np.radians(np.arange(360)), 1 + np.arange(150), indexing="ij")
    x, y = distance * np.sin(azimuth), distance * np.cos(azimuth)
    radius = np.hypot(x - 28, y - 22) + 1
    bands = 0.5 + 0.5 * np.cos(2 * np.arctan2(y - 22, x - 28) + 6 * np.log(radius))
    rain = 44 * np.exp(-(((radius - 17) / 9) ** 2)) + 50 * bands * np.exp(-(((radius - 55) / 60) ** 2)) * (radius > 14)
    rain = rain.clip(max=50) + 4 * texture((300, 300), 22)[np.int16(y + 149.5), np.int16(x + 149.5)]
    elevations = [0.5, 1.5, 2.5, 3.5]
    dbz = np.array([rain - distance * (elevation - 0.5) / 9 for elevation in elevations])
    stored = np.where(dbz < 8, 0, np.round(dbz) * 2 + 64).astype("u1")
    grid = [(48, "i", 9), (160, "2f", 27, -80), (204, "6f", 1, 1, 1, 1, 0, 0.5)]
    field = (b"DBZ", stored, 5, b"dBZ", (0.5, -32, 0, 0))
    write = runpy.run_path(str(HERE / "make-mdv.py"))["write"]
    write("showcase/storm.mdv", b"A made-up storm", grid, 9, elevations, [field], [])


def echoes() -> None:
    maker = runpy.run_path(str(HERE / "make-datamap.py"))
    minute, gate = np.mgrid[:240, :60]
    middle = 28 + 9 * np.sin(minute / 38)
    power = 30 * np.exp(-(((gate - middle) / 12) ** 2)) + 5 * texture(gate.shape, 14)
    velocity = 500 * np.sin(minute / 14 + (gate - middle) / 9) + 70 * texture(gate.shape, 8)
    records = []
    for at in range(240):
        scalars, arrays = maker["beam"]("fitacf", 0, 60)
        time = {"time.hr": 18 + at // 60, "time.mt": at % 60, "time.sc": 0, "bmnum": 7}
        scalars |= {name: np.int16(value) for name, value in time.items()} | {"time.us": np.int32(0)}
        (seen,) = np.nonzero(power[at] > 9)
        arrays |= dict(pwr0=np.float32(power[at].clip(0).round()), slist=np.int16(seen))
        arrays |= dict(v=np.float32(velocity[at, seen].round()), p_l=np.float32(power[at, seen].round()))
        records.append(maker["record"](scalars, arrays))
    (OUT / "echoes.fitacf.bz2").write_bytes(bz2.compress(b"".join(records)))


OUT.mkdir(exist_ok=True)
for make in [galaxy, atmosphere, diffraction, storm, echoes]:
    make()
