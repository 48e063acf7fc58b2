"""A roster to fill in. Its rows are simulated, and lie on the sample's streets."""

TEMPLATE = """\
Student ID,Name,Grade,Latitude,Longitude,Max walk (mi),Pickup,School,School latitude,School longitude,Bell time
0001,Simulated student 1,1,-29.9102,-71.2441,0.25,corner,My School,-29.9255,-71.2475,08:15
0002,Simulated student 2,4,-29.9391,-71.2402,,corner,My School,-29.9255,-71.2475,08:15
0003,Simulated student 3,3,-29.9347,-71.2559,,door,My School,-29.9255,-71.2475,08:15
"""  # noqa: E501
