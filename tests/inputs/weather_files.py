"""One made-up year of weather, written in each format."""

import json
from datetime import datetime, timedelta
from functools import cache

HOURS = [datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(8760)]


def air_c(time):
    """Tells the month and the hour: 3.7 in March from 07:00 to 08:00."""
    return round(time.month + time.hour / 10, 1)


def sun(time):
    """Global, and all of it diffuse."""
    return 400 if 10 <= time.hour < 14 else 0


@cache
def epw(days=365, place="50.0,15.0,1.0,100", source="Town,-,CZE,TMYx,1"):
    last = HOURS[24 * days - 1]
    header = f"""LOCATION,{source},{place}
DESIGN CONDITIONS,0
TYPICAL/EXTREME PERIODS,0
GROUND TEMPERATURES,0
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,"Měřeno, é"
COMMENTS 2,
DATA PERIODS,1,1,Data,Sunday, 1/ 1,{last.month}/{last.day:2}
"""
    return header + "".join(
        f"{1990 + 7 * t.month % 12},{t.month},{t.day},{t.hour + 1},60,?9,{air_c(t)},0,50,99000,0,0,300,"
        f"{sun(t)},0,{sun(t)},0,0,0,0,180,2.5{',0' * 13}\n"
        for t in HOURS[: 24 * days]
    )


@cache
def tmy3():
    header = """1,"TOWN, OLD",XX,1.0,50.0,15.0,100
Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)
"""
    return header + "".join(
        f"{t:%m/%d}/{1986 + t.month},{t.hour + 1:02}:00,{sun(t)},0,{sun(t)},{air_c(t)},2.5\n" for t in HOURS
    )


@cache
def tmy2():
    def row(t):
        text = f" {60 + t.month}{t:%m%d}{t.hour + 1:02}".ljust(142, "0")
        for first, value in ((18, f"{sun(t):04}"), (30, f"{sun(t):04}"), (68, f"{10 * air_c(t):04.0f}"), (96, "025")):
            text = text[: first - 1] + value + text[first - 1 + len(value) :]
        return text + "\n"

    return " 00001 OLD TOWN               XX   1 N 50  0 E  15  0   100\n" + "".join(map(row, HOURS))


@cache
def nsrdb():
    header = """Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,Temperature Units
NSRDB,1,50.0,15.0,1,100,1,c
Year,Month,Day,Hour,Minute,DHI,GHI,DNI,Wind Speed,Temperature
"""
    return header + "".join(f"2001,{t.month},{t.day},{t.hour},30,{sun(t)},{sun(t)},0,2.5,{air_c(t)}\n" for t in HOURS)


_PVGIS_PLACE = "Latitude (decimal degrees): 50.000\nLongitude (decimal degrees): 15.000\nElevation (m): 100.0\n"
_PVGIS_FOOTER = "\nT2m: 2-m air temperature (degree Celsius)\n\nPVGIS (c) European Union, 2001-2025"


@cache
def pvgis_tmy():
    months = "month,year\n" + "".join(f"{month},{2005 + month}\n" for month in range(1, 13))
    rows = "".join(f"{2005 + t.month}{t:%m%d:%H}00,{air_c(t)},{sun(t)},-0.0,{sun(t)},2.5\n" for t in HOURS)
    return f"{_PVGIS_PLACE}{months}time(UTC),T2m,G(h),Gb(n),Gd(h),WS10m\n{rows}{_PVGIS_FOOTER}"


@cache
def pvgis_hourly(slope=0):
    plane = f"Radiation database:\tPVGIS-SARAH3\n\n\nSlope: {slope} deg. \nAzimuth: -90 deg. \n"
    rows = "".join(f"{t:%Y%m%d:%H}10,0.0,{sun(t)},0.0,{air_c(t)},2.5,0.0\n" for t in HOURS)
    return f"{_PVGIS_PLACE}{plane}time,Gb(i),Gd(i),Gr(i),T2m,WS10m,Int\n{rows}{_PVGIS_FOOTER}"


@cache
def pvgis_json():
    rows = [{"time(UTC)": f"{t:%Y%m%d:%H}00", "T2m": air_c(t), "G(h)": sun(t), "WS10m": 2.5} for t in HOURS]
    inputs = {"location": {"latitude": 50.0, "longitude": 15.0, "elevation": 100.0}}
    outputs = {"months_selected": [], "tmy_hourly": rows}
    return json.dumps({"inputs": inputs, "outputs": outputs, "meta": {"inputs": {}}})


@cache
def try_2010():
    header = "TRY04\nLage: 50°00'N <- B.  15°00'O <- L.   100 Meter über NN\n\nRG IS MM DD HH   WG    t    B   D\n***\n"
    return header + "".join(
        f" 4  1 {t.month:2} {t.day:2} {t.hour + 1:2} 2.5 {air_c(t)} {sun(t) // 4} {3 * sun(t) // 4}\n" for t in HOURS
    )


@cache
def try_2015():
    header = "Hoehenlage        : 100 Meter ueber NN\n\n     RW      HW MM DD HH     t   WG    B    D\n*** \n"
    return header + "".join(
        f"4162500 2733500 {t.month:2} {t.day:2} {t.hour + 1:2} {air_c(t)} 2.5 0 {sun(t)}\n" for t in HOURS
    )
