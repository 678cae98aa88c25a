"""OpenLab CDS `.dx` files: a zip of version 179 signals, named by `injection.acmd`."""

from gcsulfur import limits
from gcsulfur.archives import Members
from gcsulfur.errors import InputError
from gcsulfur.formats import agilent_ch
from gcsulfur.formats._build import check_count, label, make_channel, make_injection, within
from gcsulfur.formats._xml import parse_xml, text_at
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition
from gcsulfur.tables import decode_text, parse_number
from gcsulfur.words import marked as _

_INDEX = "injection.acmd"


def recognises(members: Members) -> bool:
    return _INDEX in members


def read(members: Members, options: ReadOptions) -> list[Acquisition]:
    with within(_INDEX):
        root = parse_xml(decode_text(members[_INDEX]()))
    by_lower_name = {name.lower(): load for name, load in members.items()}
    # Pressures, temperatures and spectra have other encodings.
    entries = [e for e in root.iterfind(".//{*}Signals/{*}Signal") if "/Signal" in text_at(e, "Encoding")]
    limits.refuse_above(limits.MAX_CHANNELS, len(entries), _("channels in an injection"))
    channels, points = [], 0
    for entry in entries:
        name = text_at(entry, "Description") or text_at(entry, "ChannelName")
        with within(_("signal {name}", name=label(name))):
            load = by_lower_name.get(text_at(entry, "TraceId").lower() + ".ch")
            if load is None:
                raise InputError(_("it is listed but missing from the file"))
            signal = agilent_ch.read_signal(load(), options).channel
            found = len(signal.trace.signal) if signal.trace else 0
            stated = parse_number(text_at(entry, "NumberOfValues") or "0", ".")
            if found < stated:
                check_count(found, stated)
        points += found
        limits.refuse_above(limits.MAX_FILE_POINTS, points, _("points in a file"))
        unit = signal.unit or text_at(entry, "Units")
        channels.append(make_channel(name or signal.name, unit, signal.trace, detector=text_at(entry, "DeviceName")))
    sample_name, written_at = (text_at(root, f"InjectionInfo/{key}") for key in ("SampleName", "RunDateTime"))
    return [make_injection(sample_name, written_at, channels, options)]
