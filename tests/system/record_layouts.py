"""Small made-up records, written in the layout of each agency."""

import numpy as np

DT = 0.01
TIME = DT * np.arange(203)
# In gal, with three decimals so that every layout holds it exactly.
GAL = np.round(
    320 * np.sin(17 * TIME) * np.sin(np.pi * TIME / TIME[-1]) ** 2 + 9 * np.sin(61 * TIME), 3
)
PEAK = np.abs(GAL).max()


def block(values, form, across):
    """Fortran-style lines of fixed-width fields."""
    fields = [format(value, form) for value in values]
    return ["".join(fields[i : i + across]) for i in range(0, len(fields), across)]


def text(*lines):
    return "\n".join(lines) + "\n"


def peer(sizes="NPTS=    203, DT=   .0100 SEC,", kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    title = ["PEER NGA STRONG MOTION DATABASE RECORD", "Made up, 1/1/2020, Nowhere, 090"]
    return text(*title, kind, sizes, *block(GAL / 980.665, "15.7E", 5))


def knet(direction="N-S"):
    counts = np.round(GAL[:200] * 1000).astype(int) + 5000
    peak = np.abs(counts - counts.mean()).max() / 1000
    header = {
        "Origin Time": "2020/01/01 00:00:00",
        "Lat.": 35.0,
        "Long.": 135.0,
        "Depth. (km)": 10,
        "Mag.": 6.0,
        "Station Code": "MADEUP",
        "Station Lat.": 35.1,
        "Station Long.": 135.1,
        "Station Height(m)": 12,
        "Record Time": "2020/01/01 00:00:20",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": 2,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/2000000",
        "Max. Acc. (gal)": f"{peak:.3f}",
        "Last Correction": "2020/01/01 00:00:05",
        "Memo.": "",
    }
    return text(*(f"{key:<18}{value}" for key, value in header.items()), *block(counts, "9d", 8))


def jma(unit="gal(cm/s/s)"):
    return text(
        "SITE CODE= X01試験場    ,35.0000,135.0000, 10,6.0",
        " LAT.=   35.0000",
        " LON.=  135.0000",
        " SAMPLING RATE= 100Hz ",
        f" UNIT  = {unit} ",
        "INITIAL TIME = 2020 01 01 00 00 10",
        " NS,EW,UD",
        *(f"{2 * a:.3f},{a:.3f},{-a:.3f}" for a in GAL),
    )


def csmip_channel(number, direction, values, dt=DT):
    name = f"Chan{number:3d}: {direction}"
    header = [""] * 25
    header[0] = f"Corrected accelerogram   00000-MADEUP       {name}    from"
    header[1] = "Uncorrected Accelerogram Data"
    header[7] = name
    header[17] = f"Peak acceleration = {np.abs(values).max():9.3f}    cm/sec/sec  at 1.000 sec."
    reals = np.zeros(100)
    reals[60] = dt
    lines = [*header, *block([0] * 100, "5d", 16), *block(reals, "10.7f", 8)]
    for kind, unit, factor in (
        ("accel", "cm/sec2", 1),
        ("veloc", "cm/sec", 0.1),
        ("displ", "cm", 0),
    ):
        lines.append(
            f"{len(values):6d} points of {kind} data equally spaced at {dt:5.3f} sec, "
            f"in {unit}. (8f10.5)"
        )
        lines += block(values * factor, "10.5f", 8)
    return text(*lines, f"/&  ----------  End of data for channel {number}  ----------")


def csmip():
    return csmip_channel(1, " 90 Deg", 2 * GAL[:-1]) + csmip_channel(2, " Up", GAL)


def cosmos(kind="Corrected acceleration", data="acceleration", unit="cm/sec2(04)"):
    header = ["made up"] * 13
    header[0] = f"{kind:<26}(Format v01.20 with 13 text lines)"
    header[8] = "Sta Chan   1: 90 Deg (Rcrdr Chan  1) Location: roof"
    header[12] = "Values used when parameter or data value is unknown/unspecified:   -999, -999.0"
    reals = np.full(100, -999.0)
    reals[[33, 61, 63]] = 0.02, 1000 * DT, -PEAK
    return text(
        *header,
        " 100 Integer-header values follow on  10 lines, Format= (10I8)",
        *block([-999] * 100, "8d", 10),
        " 100 Real-header values follow on  17 lines, Format= (6F13.6)",
        *block(reals, "13.6f", 6),
        '   1 Comment line(s) follow, each starting with a "|":',
        "| 12 pts were mended, in units of counts",
        f"     203 {data} pts, approx    2 secs, units={unit},Format=(8F9.4)",
        *block(GAL, "9.4f", 8),
        "End-of-data for Chan  1",
    )


def smc(kind="2 CORRECTED ACCELEROGRAM", times=None):
    header = [kind, *["*"] * 10]
    header[5] = "station = Nowhere                        component=    360"
    integers = [-32768] * 48
    integers[15:17] = 2, len(GAL)
    integers[46] = 8
    reals = np.full(50, 1.7e38)
    reals[[29, 31]] = GAL.max(), GAL.min()
    if times is None:
        reals[1] = 1 / DT
        data = block(GAL, "14.7E", 5)
    else:
        data = block(np.column_stack([times, GAL]).ravel(), "10.4f", 10)
    return text(*header, *block(integers, "10d", 8), *block(reals, "15.7E", 5), "|", "| 1 2", *data)


def esm(kind="ACCELERATION", unit="cm/s^2"):
    return text(
        "EVENT_NAME: MADE UP",
        "STATION_CODE: NONE",
        "SAMPLING_INTERVAL_S: 0.010000",
        "NDATA: 203",
        "STREAM: HNE",
        f"UNITS: {unit}",
        f"PGA_CM/S^2: {PEAK:.6f}",
        f"DATA_TYPE: {kind}",
        "USER5: ",
        *block(GAL, ".6f", 1),
    )


def rows(form, *columns):
    return [form.format(*row) for row in zip(*columns, strict=True)]


def csv(heading="time (s),acc (gal)"):
    return text(heading, *rows("{:.2f},{:.3f}", TIME, GAL))
