"""Files in each vendor's layout, all of one simulated injection."""

import io
import json
import struct
import zipfile
from datetime import datetime

import numpy as np
import xlsxwriter

from gcsulfur.formats import ReadOptions, read_bytes
from gcsulfur.formats.aia import write_aia
from gcsulfur.signals import Trace, VendorPeak

POINTS = 301
TIMES = np.arange(POINTS) / 300  # 5 Hz for a minute
COUNTS = np.round(1200 + 900_000 * np.exp(-0.5 * ((TIMES - 0.5) / 0.02) ** 2) + 7 * np.sin(TIMES * 900)).astype(int)
SIGNAL = COUNTS / 8
WHEN = datetime(2026, 3, 22, 14, 20, 5)
PEAKS = (VendorPeak(0.5, 12345.5, 790.25, "H2S"), VendorPeak(0.75, 987.25, 60.5, None))


def aia(**changes):
    return write_aia(
        **{"sample_name": "CAL-1", "acquired_at": WHEN, "trace": Trace(TIMES, SIGNAL), "unit": "µV"}
        | {"vendor_peaks": PEAKS}
        | changes
    )


def ch(version, counts=COUNTS, sample="CAL-1", date="22-Mar-26, 14:20:05", signal="SCD1A, Front Signal", end=b""):
    wide = version > 100
    header = bytearray(6144 if wide else 1024)
    header[: 1 + len(str(version))] = bytes([len(str(version))]) + str(version).encode()
    struct.pack_into(">I", header, 0x108, len(header) // 512 + 1)
    struct.pack_into(">2i" if version in (8, 30, 130) else ">2f", header, 0x11A, 0, (len(counts) - 1) * 200)
    places = (0x35A, 0x957, 0x104C, 0x1075) if wide else (0x18, 0xB2, 0x244, 0x254)
    for at, text in zip(places, (sample, date, "µV", signal), strict=True):
        raw = bytes([len(text)]) + text.encode("utf-16-le" if wide else "latin-1")
        header[at : at + len(raw)] = raw
    struct.pack_into(">2d", header, 0x1274 if wide else 0x27C, 0, 1 / 8)
    if wide:
        struct.pack_into(">2H", header, 0x101A, 10_000, 50_000)
    counts = [int(count) for count in counts]
    if version == 179:
        return bytes(header) + np.array(counts, "<f8").tobytes()
    return bytes(header) + (_second_differences(counts) if version in (81, 181) else _blocks(counts)) + end


def _second_differences(counts):
    body, value, slope = b"", 0, 0
    for count in counts:
        if abs(change := count - value - slope) < 0x7FFF:
            body, slope = body + struct.pack(">h", change), slope + change
        else:
            body, slope = body + b"\x7f\xff" + count.to_bytes(6, signed=True), 0
        value = count
    return body


def _blocks(counts):
    body, value = b"", 0
    for start in range(0, len(counts), 25):
        block = counts[start : start + 25]
        body += struct.pack(">H", 0x1000 | len(block))
        for count in block:
            body += (
                struct.pack(">h", count - value) if abs(count - value) < 0x7FFF else struct.pack(">hi", -32768, count)
            )
            value = count
    return body + b"\0\0"


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", compression) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, compression)
    return packed.getvalue()


def printed_report(sample="CAL-1", date="3/22/2026 2:20:05 PM", area="1.23455e4"):
    return f"""Data File C:\\DATA\\001F0101.D
Sample Name: {sample}
=====================================================================
Injection Date  : {date}                 Inj :   1
=====================================================================
Signal 1: SCD1 A, Front Signal

Peak RetTime Type     Area      Height     Area    Name
  #   [min]         [µV*s]      [µV]         %
----|-------|----|----------|----------|--------|------------
   1   0.500 BB   {area:>10}  790.25000 92.59530 H2S
   2   0.600         0.00000    0.00000  0.00000 COS

Instrument 1 3/22/2026 2:40:00 PM                    Page   1 of 2
   3   0.750 BB    987.25000   60.50000  7.40470 ?

Totals :           1.33328e4  850.75000

Signal 2: FID2 B, Back Signal

                          *** End of Report ***
"""


def csv_report():
    descriptor = """"Sample Name","CAL-1",""
"Injection Date","22-Mar-26, 14:20:05",""
"Sorted By","Signal",""
"Number of Signals",1,""
"Signal 1","SCD1 A, Front Signal",""
"Column 1","Retention Time","min"
"Column 2","  Area   %",""
"Column 3","  Area  ",""
"Column 4","Height",""
"Column 5","Compound Name",""
"""
    table = '0.5,92.6,12345.5,790.25,"H2S"\n0.6,0,0,0,"COS"\n0.75,7.4,987.25,60.5,"?"\n'
    return {"Report00.CSV": descriptor.encode("utf-16"), "REPORT01.CSV": table.encode("utf-16")}


def xml_report():
    results = "".join(
        f"<IntegrationResults><RetTime>{p.rt_min}</RetTime><Area>{p.area}</Area><Height>{p.height}</Height>"
        "</IntegrationResults>"
        for p in PEAKS
    )
    return f"""<?xml version="1.0" encoding="utf-16"?><ChemStationResult><SampleInformation>
<SampleName>CAL-1</SampleName><InjectionDateTime>22-Mar-26, 14:20:05</InjectionDateTime></SampleInformation>
<Chromatograms><Signal><Description>SCD1 A, </Description><YUnits>µV</YUnits>{results}</Signal></Chromatograms>
<Results><ResultsGroup><Peak><SignalDesc>SCD1 A, </SignalDesc><MeasRetTime>0.5</MeasRetTime><Name>H2S</Name></Peak>
</ResultsGroup></Results></ChemStationResult>"""


def folder():
    return {"SCD1A.ch": ch(179), "RUN.LOG": b"started", **csv_report()}


def dx_members(values=POINTS):
    index = f"""<ACMD xmlns="urn:schemas-agilent-com:acmd20"><InjectionInfo><SampleName>CAL-1</SampleName>
<RunDateTime>2026-03-22T14:20:05</RunDateTime><Signals>
<Signal><Encoding>Agilent.OpenLab.Rawdata/Signal179</Encoding><TraceId>a1</TraceId><ChannelName>SCD1A</ChannelName>
<NumberOfValues>{values}</NumberOfValues></Signal>
<Signal><Encoding>Agilent.OpenLab.Rawdata/InstrumentTrace179</Encoding><TraceId>b2</TraceId></Signal>
</Signals></InjectionInfo></ACMD>"""
    return {"injection.acmd": index.encode(), "a1.CH": ch(179)}


def shimadzu(separator="\t", sample="CAL-1", trace=True, name="H2S"):
    text = f"""[Header]
Application Name|LabSolutions
Data File Name|C:\\Data\\run7.gcd

[Sample Information]
Acquired|3/22/2026 2:20:05 PM
Sample Name|{sample}

[Configuration]
Detector Name|SCD1

[Peak Table(Ch1)]
# of Peaks|2
Peak#|R.Time|Area|Height|Name|Conc.
1|0.500|12345.5|790.25|{name}|0.000
2|0.750|987.25|60.5||0.000

[Status Trace (Column Oven Temperature)]
# of Points|2
R.Time (min)|Intensity
0.01|40.0
0.02|40.0
"""
    if trace:
        text += f"\n[Chromatogram (Ch1)]\n# of Points|{POINTS}\nIntensity Units|µV\nIntensity Multiplier|0.125\n"
        text += "R.Time (min)|Intensity\n" + "".join(f"{t:.5f}|{c}\n" for t, c in zip(TIMES, COUNTS, strict=True))
    return text.replace("|", separator)


def european(text):
    return text.translate(str.maketrans(".,", ",."))


def chromeleon(
    fields="Injection\tCAL-1\nInjection Date\t22-Mar-26\nInjection Time\t14:20:05", title="Chromatogram Data"
):
    rows = "".join(f"{t:.6f}\t{'0.2' if t else 'n.a.'}\t{v:,.3f}\n" for t, v in zip(TIMES, SIGNAL, strict=True))
    head = f"Channel\tSCD\n\nInjection Information:\n{fields}\nData Points\t{POINTS}\n\n{title}:\n"
    return head + "Time (min)\tStep (s)\tValue (µV)\n" + rows


def peaksimple():
    rows = [f"{count},{count}\r\r\n" for count in COUNTS]
    rows.insert(100, "IPOINT=4\r\r\n")
    head = "<TYPE>=CHROM\n<DESCRIPTION>=FPD\n<SAMPLE>=CAL-1\n<DATE>= 3-22-2026\n<TIME>=14:20:05\n<RATE>=5Hz\n"
    return head + f"<SIZE>={POINTS}\n" + "".join(rows)


def ezchrom(separator="\t"):
    head = f"""Version:|3
Maxchannels:|2
Sample ID:|CAL-1
Acquisition Date and Time:|3/22/2026 2:20:05 PM
Sampling Rate:|5.000000|10.000000|Hz
Total Data Points:|{POINTS}|3|Pts.
X Axis Title:|Minutes|Minutes
Y Axis Title:|µV|pA
X Axis Multiplier:|0.016667|0.016667
Y Axis Multiplier:|0.125|2.0
"""
    return head.replace("|", separator) + "".join(f"{count}\n" for count in [*COUNTS, 1, 2, 3])


def fusion(**changes):
    peaks = [{"top": p.rt_min * 60, "area": p.area, "height": p.height, "label": p.name} for p in PEAKS]
    detector = {"nValuesPerSecond": 5, "nValuesExpected": POINTS, "values": SIGNAL.tolist()}
    detector["analysis"] = {"peaks": [*peaks, {"top": 50, "area": 0, "height": 0, "label": "COS"}]}
    run = {"annotations": {"name": "CAL-1"}, "runTimeStamp": WHEN.isoformat()}
    return json.dumps(run | {"detectors": {"moduleA:tcd": detector | changes}})


def totalchrom():
    return """"=========="
"Software Version:",6.3.2,"Date:","22-03-2026 15:00:00"
"Delay Time:",0,00,"min","Sample Name:","CAL-1"
"Instrument Name:","GC","Channel:","A"
"Data Acquisition Time:","22-03-2026 14:20:05","Cycle:",8
"Peak","Component","Time","Area","Area","Height"
"#","Name","[min]","[%]","[µV·s]","[µV]"
------,------,------,------,------,------
1,"H2S","0,500","92,60","12345,50","790,25"
-,"COS","0,600","0,00","0,00","0,00"
2,"","0,750","7,40","987,25","60,50"
"","","",------,------,------
"","","","100,00","13332,75",8,5e+02
"""


def points(row="{:.6f},{}\n", per_minute=1):
    return "".join(row.format(t * per_minute, v) for t, v in zip(TIMES, SIGNAL, strict=True))


def waters():
    head = '"SampleName"\t"Channel"\t"Date Acquired"\r"CAL-1"\t"SCD"\t"3/22/2026 2:20:05 PM CST"\r'
    return head + points("{:.7f}\t{}\r")


def plain_trace():
    return "Sample: CAL-1\nAcquired: 2026-03-22 14:20:05\nTime (min),SCD (µV)\n" + points()


def peak_table():
    return """Sample,Injection Date,Compound,RT (min),Area (µV*s),Area %,Height
CAL-1,2026-03-22 14:20:05,H2S,0.5,12345.5,92.6,790.25
CAL-1,2026-03-22 14:20:05,,0.75,987.25,7.4,60.5
"""


def workbook(rows, first_row=0):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True, "default_date_format": "dd/mm/yy hh:mm"}) as book:
        book.set_properties({"created": WHEN})
        sheet = book.add_worksheet()
        for number, row in enumerate(rows, first_row):
            sheet.write_row(number, 0, row)
    return packed.getvalue()


def every_format():
    """A name for each example, with its format and its bytes."""
    sheet = [["Sample", "Date", "Name", "RT [min]", "Area", "Height"]]
    sheet += [["CAL-1", WHEN, peak.name, peak.rt_min, peak.area, peak.height] for peak in PEAKS]
    return {
        "aia": ("aia", aia()),
        **{f"ch-{version}": ("agilent-ch", ch(version)) for version in (8, 30, 81, 130, 179, 181)},
        "folder": ("agilent-d", zipped({f"a.D/{name}": data for name, data in folder().items()})),
        "dx": ("agilent-dx", zipped(dx_members())),
        "printed-report": ("agilent-report", printed_report().encode()),
        "xml-report": ("agilent-report", xml_report().encode()),
        "shimadzu": ("shimadzu-ascii", shimadzu().encode()),
        "chromeleon": ("chromeleon-ascii", chromeleon().encode()),
        "peaksimple": ("peaksimple", peaksimple().encode()),
        "ezchrom": ("ezchrom-ascii", ezchrom().encode()),
        "fusion": ("inficon-fusion", fusion().encode()),
        "totalchrom": ("totalchrom-tx0", totalchrom().encode()),
        "waters": ("waters-arw", waters().encode()),
        "plain-trace": ("trace-table", plain_trace().encode()),
        "peak-table": ("peak-table", peak_table().encode()),
        "workbook": ("peak-table", workbook(sheet)),
    }


def read(content, **options):
    """The injections in text or bytes, read under a name that gives nothing away."""
    data = content.encode() if isinstance(content, str) else content
    return read_bytes(data, "export", ReadOptions(**options)).injections


def channel(content, **options):
    return read(content, **options)[0].channels[0]
