"""Makes cube.fits: a spectral cube, a mask with the same coordinates, and a light curve."""
import os
import numpy as np
from astropy.io import fits

os.chdir(os.path.dirname(os.path.abspath(__file__)))
wcs = fits.Header(list(dict(
    CTYPE1="RA---SIN", CRVAL1=83.6, CDELT1=-0.01, CRPIX1=3.0, CUNIT1="deg",
    CTYPE2="DEC--SIN", CRVAL2=22.0, CDELT2=0.01, CRPIX2=2.0, CUNIT2="deg",
    CTYPE3="FREQ", CRVAL3=2.3e11, CDELT3=5e8, CRPIX3=1.0, CUNIT3="HZ",
    RADESYS="ICRS", SPECSYS="LSRK").items()))
cube = fits.PrimaryHDU(np.arange(60, dtype="f4").reshape(3, 4, 5), wcs)
cube.header["BUNIT"] = "K"
mask = fits.ImageHDU((cube.data > 20).astype("u1"), wcs, name="MASK")
curve = fits.BinTableHDU.from_columns([
    fits.Column("TIME", "D", unit="s", array=[2.4e8, 2.4e8 + 60]),
    fits.Column("RATE", "E", unit="ct/s", array=[3.5, 4.25])], name="CURVE")
curve.header.update(TIMESYS="TT", MJDREFI=51910, MJDREFF=7.428703703703703e-4)
fits.HDUList([cube, mask, curve]).writeto("cube.fits", overwrite=True)
