"""Constants of Shen and Lal (1986), "Growth and decay of river ice covers", and what follows."""

from cryogauge.models.compiling import single

DAY_S = single(86_400)
FUSION_J_KG = single(3.4e5)
WATER_J_KG_K = single(4190)

SNOW_POROSITY = single(0.8)
SLUSH_SATURATION = single(0.94)
SLUSH_WATER_SHARE = SNOW_POROSITY * SLUSH_SATURATION
FRAZIL_POROSITY = single(0.5)  # The paper gives none; studies of the Susitna use 0.3 to 0.6.
CAPILLARY_RISE_M = single(0.0175)

WATER_KG_M3 = single(1000)
ICE_KG_M3 = single(916)
SNOW_KG_M3 = (1 - SNOW_POROSITY) * ICE_KG_M3
SLUSH_KG_M3 = SNOW_KG_M3 + SLUSH_WATER_SHARE * WATER_KG_M3
WHITE_ICE_KG_M3 = SNOW_KG_M3 + SLUSH_WATER_SHARE * ICE_KG_M3

BLACK_ICE_W_M_K = single(2.24)
WHITE_ICE_W_M_K = single(2.1)

# What one watt on a square metre melts or freezes in a day.
KG_PER_WATT_DAY = DAY_S / FUSION_J_KG
