"""One invented series, written in the layouts of real exports."""

from datetime import datetime, timedelta

VALUES = [12.31, 12.18, 12.4, 12.02, 11.87, 11.95, 12.24, 12.6, 12.52, 12.77, 12.45, 12.38]
# The times cross the end of a month and of a year, and include days above 12.
START = datetime(2025, 12, 31, 18)
HOURS = [START + timedelta(hours=hour) for hour in range(len(VALUES))]
DAYS = [datetime(2025, 12, 26) + timedelta(days=day) for day in range(len(VALUES))]


def rows(template, times=HOURS):
    """The rows by a template in which t is the time, x the value, c the value with a comma, and i the row's number."""
    lines = [
        template.format(t=t, x=x, c=str(x).replace(".", ","), i=i, low=x - 1, high=x + 1, unix=unix(t))
        for i, (t, x) in enumerate(zip(times, VALUES, strict=True))
    ]
    return "\n".join(lines) + "\n"


def unix(time):
    return int((time - datetime(1970, 1, 1)).total_seconds())


def newest_first(text):
    return "".join(reversed(text.splitlines(keepends=True)))


ISO = rows("{t:%F %T},{x}")

# The content of each file, and the options that it needs.
HOURLY = {
    "river gauge, with a row of field widths": (
        "# Provisional data\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\t6992_00065\t6992_00065_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s\n" + rows("USGS\t01646500\t{t:%F %H:%M}\tEST\t{x}\tP"),
        {},
    ),
    "river gauge, with its zone joined": (
        "datetime\ttz_cd\tlevel\n" + rows("{t:%F %H:%M}\tEST\t{x}"),
        {"columns": ("datetime+tz_cd", "level")},
    ),
    "tide gauge": (
        "Date Time, Water Level, Sigma, O or I (for verified), F, Quality \n" + rows("{t:%F %H:%M},{x},0.003,0,0,v"),
        {"columns": ("Date Time", "Water Level")},
    ),
    "weather service, minutes packed": (
        "STATIONS_ID;MESS_DATUM;  QN;TT_10;eor\n" + rows("   44;{t:%Y%m%d%H%M};    3;  {x};eor"),
        {},
    ),
    "weather service, hours packed": (
        "MESS_DATUM;TT\n" + rows("{t:%Y%m%d%H};{x}"),
        {"time_format": "%Y%m%d%H"},
    ),
    "a date and an hour from 0": (
        "# STN,YYYYMMDD,HH,T\n" + rows("260,{t:%Y%m%d},{t.hour:5},{x}"),
        {"columns": ("YYYYMMDD+HH", "T")},
    ),
    "buoy": (
        "#YY  MM DD hh mm WDIR WVHT\n#yr  mo dy hr mn degT m\n" + newest_first(rows("{t:%Y %m %d %H %M} MM {x}")),
        {"columns": ("YY+MM+DD+hh+mm", "WVHT")},
    ),
    "old buoy, with short years": (
        "YY MM DD hh WVHT\n" + rows("{t:%y %m %d %H} {x}"),
        {"columns": ("YY+MM+DD+hh", "WVHT")},
    ),
    "parts by number": (rows("{t.year},{t.month},{t.day},{t.hour},{x}"), {"columns": ("1+2+3+4", "5")}),
    "parts in another order": (
        "day,month,year,time,level\n" + rows("{t.day},{t:%b},{t.year},{t:%H:%M},{x}"),
        {"columns": ("day+month+year+time", "level")},
    ),
    "day of the year and a packed clock": (
        "year,doy,hhmm,level\n" + rows("{t.year},{t:%-j},{t.hour}00,{x}"),
        {"columns": ("year+doy+hhmm", "level")},
    ),
    "forecast service, with its position above": (
        "latitude,longitude,elevation\n52.52,13.41,38.0\n\ntime,temperature_2m (°C)\n" + rows("{t:%FT%H:%M},{x}"),
        {},
    ),
    "logger with four header rows": (
        '"TOA5","Pond","CR1000","1234","Std.32","CPU:pond.CR1","5678","Hourly"\n"TIMESTAMP","RECORD","Level"\n'
        '"TS","RN","m"\n"","","Avg"\n' + rows('"{t:%F %T}",70{i:02},{x}'),
        {},
    ),
    "logger with events in further columns": (
        '"Plot Title: Pond"\n"#","Date Time, GMT-05:00","Temp, °C (LGR S/N: 2049)","Coupler Attached","End Of File"\n'
        + rows("{i},{t:%m/%d/%y %I:%M:%S %p},{x},,"),
        {"columns": ("2", "3")},
    ),
    "logger with settings above": (
        "Serial number:,104233\nInterval:,3600\nStart:,2025-12-31 18:00\n\nNo.,Time,Temperature\n"
        + rows("{i},{t:%F %T},{x}"),
        {},
    ),
    "logger that restarted": ("time,level\n" + ISO.replace("2026-01-01 02", "time,level\n2026-01-01 02"), {}),
    "German logger": ("Datum;Uhrzeit;Temperatur [°C]\n" + rows("{t:%d.%m.%Y};{t:%T};{c}"), {}),
    "the clock before the date": ("Time,Date,Level\n" + rows("{t:%I:%M %p},{t:%m/%d/%Y},{x}"), {}),
    "a date and a clock without a header": (rows("{t:%F},{t:%T},{x}"), {}),
    "a date and a clock between spaces": (
        "Date Time Level Battery\n" + rows("{t:%F %T} {x} 3.1"),
        {"columns": ("Date+Time", "Level")},
    ),
    "only the date named": ("Date,Time,a,b\n" + rows("{t:%F},{t:%T},{x},1.5"), {"columns": ("Date", "a")}),
    "a plus in a name": ("Date+Time,a,b\n" + rows("{t:%F %T},{x},1.5"), {"columns": ("Date+Time", "a")}),
    "glucose monitor, with the patient above": (
        "Index,Timestamp (YYYY-MM-DDThh:mm:ss),Event Type,Event Subtype,Patient Info,Source Device ID,"
        "Glucose Value (mmol/L),Insulin Value (u),Carb Value (grams),Transmitter ID\n"
        "1,,FirstName,,A,,,,,\n2,,Device,,,Phone,,,,\n3,,Alert,High,,Phone,14,,,\n"
        + rows("1{i},{t:%FT%T},EGV,,,Phone,{x},,,8GX2"),
        {"columns": ("Timestamp", "Glucose Value")},
    ),
    "glucose monitor, with a title": (
        "Glucose Data,Generated on,01-15-2026 10:00 AM,Generated by,A\n"
        "Device,Serial Number,Device Timestamp,Record Type,Historic Glucose mmol/L,Scan Glucose mmol/L,Notes\n"
        + rows("Reader,AB-12,{t:%m-%d-%Y %I:%M %p},0,{x},,"),
        {"columns": ("Device Timestamp", "Historic Glucose mmol/L")},
    ),
    "home automation, with a digit in the name": (
        "entity_id,state,last_changed\n" + rows("sensor.t_2,{x},{t:%FT%T}.000Z"),
        {},
    ),
    "time series database": (
        "#group,false,false,false,false,true\n#datatype,string,long,dateTime:RFC3339,double,string\n"
        ",result,table,_time,_value,_field\n" + rows(",,0,{t:%FT%TZ},{x},level"),
        {"columns": ("_time", "_value")},
    ),
    "one of two stations": (
        "station,time,level\n" + rows("0077,{t:%F %T},{x}\n0078,{t:%F %T},{high}"),
        {"where": ("station=77",)},
    ),
    "one of two variables at one of two sites": (
        "site,what,time,value\n" + rows("A,level,{t:%F %T},{x}\nA,flow,{t:%F %T},3\nB,level,{t:%F %T},4"),
        {"where": ("site=A", "what=level")},
    ),
    "packed date and time of a broker": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>\n"
        + rows("XYZ,60,{t:%Y%m%d},{t:%H%M%S},1,{high},{low},{x}"),
        {"columns": ("<DATE>+<TIME>", "<CLOSE>")},
    ),
    "Unix milliseconds": ("ts,price\n" + rows("{unix}000,{x}"), {"time_format": "unix"}),
    "Unix seconds with decimals": (rows("{unix}.000 {x}"), {"time_format": "unix"}),
    "Unix seconds after the value": ("value,ts\n" + rows("{x},{unix}"), {"time_format": "unix"}),
    "compact ISO stamps": (rows("{t:%Y%m%dT%H%M%SZ},{x}"), {}),
    "a format of its own": ("when,level\n" + rows("{t:%d_%m_%Y-%Hh%M},{x}"), {"time_format": "%d_%m_%Y-%Hh%M"}),
    "the format of ctime": (rows("{t:%a %b %e %T %Y};{x}"), {"time_format": "%a %b %d %H:%M:%S %Y"}),
    "week numbers": ("when,level\n" + rows("{t:%G-W%V-%u %H},{x}"), {"time_format": "%G-W%V-%u %H"}),
    "a zone's name": (rows("{t:%F %T} CET,{x}"), {}),
    "a unit after each value": ("time;temperature\n" + rows("{t:%F %T};{c} °C"), {}),
    "a row of units": ("when,level\nyyyy-mm-dd hh:mm:ss,m\n" + ISO, {}),
    "a header of two rows": (
        "Time,Level,,Flow,\n,min,max,min,max\n" + rows("{t:%F %T},{x},{high},1,2"),
        {"columns": ("Time", "Level min")},
    ),
    "a column of quality flags": ("time,level,flag\n" + rows("{t:%F %T},{x},A").replace("A", "E", 5), {}),
    "a column of weekdays": ("time,level,w\n" + rows("{t:%F %T},{x},{t:%a}"), {}),
}

DAILY = {
    "euros with a decimal comma": ("Datum;Kurs\n" + rows("{t:%d.%m.%Y};{c} €", DAYS), {}),
    "a currency's code": ("date,price\n" + rows("{t:%F},USD {x}", DAYS), {}),
    "per cent": ("date,yield\n" + rows("{t:%F},{x}%", DAYS), {}),
    "full-width digits": (
        "日付,水位\n" + rows("{t:%Y/%m/%d},{x}", DAYS).translate({code: code + 0xFEE0 for code in b"0123456789./"}),
        {},
    ),
    "Japanese dates": ("日付,水位\n" + rows("{t.year}年{t.month}月{t.day}日,{x}", DAYS), {}),
    "packed dates": (rows("{t:%Y%m%d} {x}", DAYS), {}),
    "totals and a source": (
        "date,level\n" + rows("{t:%F},{x}", DAYS) + "\nAverage,12.3\nTotal:,147.7\nSource: the, water, board\n",
        {},
    ),
    "a total in another language": ("date,level\n" + rows("{t:%F},{x}", DAYS) + "Yhteensä,147.7\n", {}),
    "a sensor that starts late": (
        "entity_id,state,last_changed\n" + "a,unavailable,2025-12-01\n" * 500 + rows("a,{x},{t:%F}", DAYS),
        {},
    ),
    "a total between spaces": ("date level\n" + rows("{t:%F} {x}", DAYS) + "Grand total 147.7\n", {}),
    "a total in the first of three columns": ("site,date,level\n" + rows("A,{t:%F},{x}", DAYS) + "Total,,147.7\n", {}),
    "a broker's closing line": (
        "Time,Last\n" + newest_first(rows("{t:%m/%d/%Y},{x}", DAYS)) + '"Downloaded as of 01-07-2026 10:00am"\n',
        {},
    ),
    "two shares under three header rows": (
        "Price,Close,Close,Low,Low\nTicker,ABC,XYZ,ABC,XYZ\nDate,,,,\n" + rows("{t:%F},5.5,{x},5,{low}", DAYS),
        {"columns": ("Date", "Close XYZ")},
    ),
    "the ticker above the prices": (
        "Ticker,XYZ,XYZ,XYZ\nPrice,Open,Low,Close\nDate,,,\n" + rows("{t:%F},5.5,{low},{x}", DAYS),
        {"columns": ("Date", "Close")},
    ),
    "depths for names": ("date,10,20\n" + rows("{t:%F},5.5,{x}", DAYS), {"columns": ("date", "20")}),
    "names that read as amounts": ("day,5%,50%\n" + rows("{t:%F},5.5,{x}", DAYS), {"columns": ("day", "50%")}),
    "climate archive": (
        '"STATION","NAME","DATE","TMIN","TMIN_ATTRIBUTES"\n'
        + rows('"USW00094728","PARK, NY US","{t:%F}","{x}",",,W,2400"', DAYS),
        {"columns": ("DATE", "TMIN")},
    ),
    "a code declared above the table": (
        "-BEGIN HEADER-\nThe value for missing source data: -999\n-END HEADER-\nYEAR,MO,DY,T2M\n2025,12,25,-999\n"
        + rows("{t.year},{t.month},{t.day},{x}", DAYS),
        {"columns": ("YEAR+MO+DY", "T2M")},
    ),
    "a spreadsheet's errors": (
        "date,level\n2025-12-01,#DIV/0!\n2025-12-02,#VALUE!\n2025-12-03,Err:502\n" + rows("{t:%F},{x}", DAYS),
        {},
    ),
    "a word of the user's for no value": (
        "date,level\n2025-12-01,Ice\n" + rows("{t:%F},{x}", DAYS),
        {"missing": ("ice",)},
    ),
    "a code with a decimal comma": (
        "date;level\n2025-12-01;-999,90\n" + rows("{t:%F};{c}", DAYS),
        {"missing": ("-999,9",)},
    ),
}
