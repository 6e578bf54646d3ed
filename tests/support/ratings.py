"""A published gauge section, and a made-up one."""

from pathlib import Path

NAHMA = Path(__file__).parents[1] / "fixtures" / "calc" / "section.csv"

# A rectangle 10 m wide with its bed at 0, which carries 10 h² m³/s in open water.
RATING = """[[calibrations]]
method = "rating"
stages_m = [0.1, 4]
discharges_m3s = [0.1, 160]
zero_flow_m = 0
"""
FITTED = '[[calibrations]]\nmethod = "rating"\nfit = true\n'
SECTION = "section_stages_m = [0, 4]\nsection_areas_m2 = [0, 40]\nsection_widths_m = [10, 10]\n"

# Three panels a metre wide, which carry 0.7076 m³/s through 2.1 m².
NOTES = """distance_m,depth_m,ice_base_m,v02_ms,v06_ms,v08_ms
0,0,0,,,
1,1.0,0.4,,0.3,
2,1.5,0.5,0.5,,0.4
3,0.9,0.4,,0.2,
4,0.3,0.3,,,
"""
