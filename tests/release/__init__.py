from pathlib import Path

RELEASES = [Path(__file__).with_name(name) for name in ("format1", "0.2.0", "0.3.0", "0.4.0", "0.5.0")]
