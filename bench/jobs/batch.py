"""batch.py TABLE FOLDER COUNT: fails unless each of the folder's files has the table's columns."""
import sys

import fitsio
import netCDF4
import numpy as np

table = fitsio.read(sys.argv[1])
for index in range(int(sys.argv[3])):
    with netCDF4.Dataset(f"{sys.argv[2]}/{index}.nc") as file:
        file.set_auto_mask(False)
        for name in ("TIME", "ENERGY", "PHA"):
            np.testing.assert_array_equal(file[name][:], table[name])
