#!/usr/bin/python3
"""Makes the sample files in this folder with astropy, CFITSIO and the netCDF library."""

import gzip
import subprocess
import tempfile
from pathlib import Path

import fitsio
import netCDF4
import numpy as np
from astropy.io import fits

HERE = Path(__file__).parent


def write(name: str, hdus: list, checksum: bool = False) -> None:
    for hdu in hdus if checksum else []:
        hdu.add_checksum(when="made for the tests")
    fits.HDUList(hdus).writeto(HERE / name, overwrite=True)


def lists(rows: list, dtype: str) -> np.ndarray:
    cells = np.empty(len(rows), object)
    cells[:] = [np.array(row, dtype) for row in rows]
    return cells


def events() -> None:
    primary = fits.PrimaryHDU()
    primary.header["TELESCOP"] = ("DEMO", "mission")
    primary.header["OBJECT"] = ("Crab", "what was observed")
    primary.header["HISTORY"] = "Made up for the sciconv examples."
    row = np.arange(100)
    pha = np.where(row == 7, -1, row * 3)
    table = fits.BinTableHDU.from_columns(
        [
            fits.Column("TIME", "D", unit="s", array=1000 + row * 0.25),
            fits.Column("ENERGY", "E", unit="keV", disp="F6.2", array=0.5 + row / 8),
            fits.Column("PHA", "J", null=-1, array=pha),
            fits.Column("DETECTOR", "4A", array=np.where(row % 2, "PN", "MOS1")),
        ],
        name="EVENTS",
    )
    table.header["EXPOSURE"] = (25.0, "[s] time on source")
    table.header["TLMIN3"] = 0
    write("events.fits", [primary, table], checksum=True)
    (HERE / "events.fits.gz").write_bytes(gzip.compress((HERE / "events.fits").read_bytes(), mtime=0))


def images() -> None:
    primary = fits.PrimaryHDU(np.array([[0, 1, 32768], [40000, 65534, 65535]], "u2"))
    primary.header["BUNIT"] = "adu"
    primary.header["EXPTIME"] = (1.5, "[s]")
    primary.header["FLAG"] = True
    primary.header["NOTHING"] = None
    primary.header["GAIN"] = 1.5 - 2j
    primary.header["BIG"] = 2**62 + 1
    primary.header["HIERARCH ESO DET NAME"] = "chip one"
    primary.header["NOTE"] = "a long string, " * 9 + "that's all"
    primary.header["COMMENT"] = "first"
    primary.header["COMMENT"] = "second"
    scaled = fits.ImageHDU(np.array([[-32768, 0], [2, 4]], "i2"), name="SCALED")
    scaled.header.update(BSCALE=0.5, BZERO=10.0, BLANK=-32768)
    cube = np.arange(24, dtype="f4").reshape(2, 3, 4)
    cube[0, 0, 1] = np.nan
    write(
        "images.fits",
        [
            primary,
            fits.ImageHDU(cube, name="SCI", ver=1),
            fits.ImageHDU(name="EMPTY"),
            fits.ImageHDU(cube.astype("f8") * 2, name="SCI", ver=2),
            scaled,
            fits.ImageHDU(np.arange(256, dtype="u1").reshape(16, 16), name="BYTES"),
            fits.ImageHDU(np.array([-128, -127, 127], "i1"), name="SIGNED"),
            fits.ImageHDU(np.array([0, 2**32 - 1], "u4"), name="U32"),
            fits.ImageHDU(np.array([-(2**31) + 1, 7], "i4")),
        ],
    )


def columns() -> None:
    column = fits.Column
    table = fits.BinTableHDU.from_columns(
        [
            column("flag", "L", array=[True, False, True]),
            column("bits", "11X", array=np.arange(33).reshape(3, 11) % 3 == 0),
            column("u8", "B", array=[0, 128, 255]),
            column("i16", "I", null=0, array=[-32768, 0, 32767]),
            column("u16", "I", bzero=2**15, array=np.array([0, 1, 65535], "u2")),
            column("i64", "K", array=[-(2**63), 2**53 + 1, 2**63 - 1]),
            column("u64", "K", bzero=2**63, array=np.array([0, 2**63, 2**64 - 1], "u8")),
            column("name", "6A", array=["a", "", "sixsix"]),
            column("words", "6A", dim="(3,2)", array=[["ab", "c"], ["", "def"], ["g", "h"]]),
            column("matrix", "6E", dim="(3,2)", array=np.arange(18).reshape(3, 2, 3)),
            column("z", "C", array=[1 + 2j, 3 - 4j, 0]),
            column("zz", "2M", array=[[1j, 2], [3, 4j], [5, 6]]),
            column("list", "PJ()", array=lists([[1, 2, 3], [], [4]], "i4")),
            column("wide", "QD()", array=lists([[], [0.5], [1.5, 2.5]], "f8")),
        ],
        name="TYPES",
    )
    empty = fits.BinTableHDU.from_columns([column("START", "D"), column("N", "I", bzero=2**15)], name="NONE")
    write("columns.fits", [fits.PrimaryHDU(), table, empty])


def heap_by_rows() -> None:
    """CFITSIO fills the heap in the order of the writes: here row by row, and then one list again."""
    with fitsio.FITS(HERE / "heap.fits", "rw", clobber=True) as out:
        for row in range(6):
            record = np.empty(1, [("a", "O"), ("b", "O"), ("s", "O")])
            record[0] = (np.arange(row + 1, dtype="i2"), np.arange(6.0 - row), "x" * (row + 1))
            out[-1].append(record) if row else out.write(record, extname="LISTS")
        longer = lists([range(10, 19)], "i2")
        out[-1].write_var_column("a", longer, firstrow=2)


def other_kinds() -> None:
    text = fits.TableHDU.from_columns([fits.Column("N", "I5", array=[1, 22])], name="TEXT")
    tiles = fits.CompImageHDU(np.arange(64, dtype="i2").reshape(8, 8), name="TILES")
    write("other-kinds.fits", [fits.PrimaryHDU(), text, tiles, fits.ImageHDU(np.array([5, 6], "i2"), name="LAST")])


def rare() -> None:
    """Random groups, an ASCII table, and an extension of a type that astropy does not know."""
    parameters = [np.array(values, "f4") for values in ([1, 2, 3], [2450000, 2450001, 2450002], [0.25, 0.5, 0])]
    arrays = np.arange(18, dtype="f4").reshape(3, 2, 3)
    groups = fits.GroupsHDU(fits.GroupData(arrays, parnames=["UU", "DATE", "DATE"], pardata=parameters, bitpix=-32))
    columns = [
        fits.Column("NAME", "A5", array=["Vega", "Deneb"]),
        fits.Column("COUNT", "I4", null="*", array=[12, 345]),
        fits.Column("FLUX", "E10.3", unit="Jy", array=[1.5, -2.25e-3]),
    ]
    other = fits.ImageHDU(np.arange(6, dtype="u1").reshape(2, 3), name="OTHER")
    write("rare.fits", [groups, fits.TableHDU.from_columns(columns, name="STARS"), other])
    path = HERE / "rare.fits"
    path.write_bytes(path.read_bytes().replace(b"XTENSION= 'IMAGE   '", b"XTENSION= 'DUMP    '"))


def tiles() -> None:
    """An image per method of compression, and a table. fpack takes its orders from the FZ keywords."""
    pixels = (np.arange(20 * 23) ** 2 % 251).reshape(20, 23)
    hdus = [fits.PrimaryHDU()]
    for method in ("RICE_1", "GZIP_1", "GZIP_2", "PLIO_1", "HCOMPRESS_1"):
        hdus.append(fits.ImageHDU(pixels.astype("i2"), fits.Header({"FZALGOR": method, "FZTILE": "(13,8)"}), method))
    floats = np.where(np.arange(20 * 23).reshape(20, 23) == 5, np.nan, pixels).astype("f4")
    orders = {"FZQVALUE": -0.5, "FZQMETHD": "SUBTRACTIVE_DITHER_2", "FZDTHRSD": "7"}
    hdus.append(fits.ImageHDU(floats, fits.Header(orders), "QUANTISED"))
    rows = np.arange(500)
    cells = lists([[row] * (row % 3 * 20) for row in rows], "i4")
    table = [fits.Column("n", "J", array=rows), fits.Column("list", "PJ()", array=cells)]
    hdus.append(fits.BinTableHDU.from_columns(table, fits.Header({"FZTILELN": 200}), name="ROWS"))
    with tempfile.TemporaryDirectory() as folder:
        fits.HDUList(hdus).writeto(f"{folder}/plain.fits")
        packed = subprocess.run(["fpack", "-table", "-C", "-S", f"{folder}/plain.fits"], check=True, capture_output=True)
    (HERE / "tiles.fits.fz").write_bytes(packed.stdout)


def climate() -> None:
    with netCDF4.Dataset(HERE / "climate.nc", "w", format="NETCDF3_CLASSIC") as out:
        out.setncatts({"Conventions": "CF-1.8", "title": "Made-up air temperature", "history": "line one\nline two"})
        for name, size in (("time", None), ("lat", 3), ("lon", 4), ("bound", 2), ("station", 2), ("letters", 6)):
            out.createDimension(name, size)

        def add(name: str, dtype: str, dimensions: tuple, values: object, fill: object = None, **attributes: object) -> None:
            variable = out.createVariable(name, dtype, dimensions, fill_value=fill)
            variable.setncatts(attributes)
            variable.set_auto_maskandscale(False)
            variable[...] = values

        air = 280 + np.arange(24.0).reshape(2, 3, 4)
        air[1, 2, 3] = -999
        add("time", "f8", ("time",), [0.5, 1.5], units="days since 2000-01-01", calendar="standard", bounds="time_bounds")
        add("time_bounds", "f8", ("time", "bound"), [[0, 1], [1, 2]])
        add("lat", "f4", ("lat",), [30, 0, -30], units="degrees_north", long_name="latitude")
        add("lon", "f4", ("lon",), [0, 90, 180, 270], units="degrees_east")
        add("air", "f4", ("time", "lat", "lon"), air, -999, units="K", valid_range=np.array([150, 350], "f4"))
        rain = np.array([[-1, 0, 1, 2]] * 3)
        add("rain", "i2", ("lat", "lon"), rain, -1, units="mm", scale_factor=np.float32(0.1), add_offset=np.float32(5))
        add("quality", "i1", ("time",), [1, 2])
        add("name", "S1", ("station", "letters"), netCDF4.stringtochar(np.array(["Oslo", "Lisbon"], "S6")))
        add("height", "i2", ("station",), [94, 2], units="m", comment="above sea level, ±1 m")
        add("crs", "i4", (), 0, grid_mapping_name="latitude_longitude")


def all_types() -> None:
    with netCDF4.Dataset(HERE / "types.nc", "w", format="NETCDF3_64BIT_DATA") as out:
        out.createDimension("größe", 3)
        for dtype in ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"):
            limits = np.iinfo(dtype) if dtype[0] != "f" else np.finfo(dtype)
            values = np.array([limits.min, 1, limits.max], dtype)
            out.createVariable(dtype, dtype, ("größe",))[:] = values
            out.setncattr(f"{dtype}_limits", values)


def one_record_variable() -> None:
    with netCDF4.Dataset(HERE / "one-record.nc", "w", format="NETCDF3_64BIT_OFFSET") as out:
        out.createDimension("time", None)
        out.createDimension("x", 3)
        out.createVariable("v", "i2", ("time", "x"))[:] = np.arange(9).reshape(3, 3)


if __name__ == "__main__":
    for make in (events, images, columns, heap_by_rows, other_kinds, rare, tiles, climate, all_types, one_record_variable):
        make()
