"""What a current gives, whichever solver found it.

For one wire, read `current` (how it is stored), `pattern` (Eq. 2.7) and `solution`. For several,
`ports`, `radiation`, its `lobes` and their `peak`, `near_field` with its `soil_field`, `powers` and
`antenna_solution`. `result` is their base.
"""
