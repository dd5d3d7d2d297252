"""Step 3: forecast what each worker is likely to be given on each day of the roster.

One worker's history is too thin for their tree alone. So several simple base forecasts are made as well, some of
which draw on colleagues, and all are blended with the weights that would have forecast the site's recent weeks best.

Read `neighbours`, `base_forecasts`, `usual_week`, `stacking` and `blending`, in that order.
"""
