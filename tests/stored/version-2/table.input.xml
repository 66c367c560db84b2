<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="1800" height="2200">
    <box id="title" label="Line" box="500 20 1300 70">Baptisms</box>
    <box id="r0c0l0" label="Line" box="118.48 202.04 358.09 247.04">Anna</box>
    <box id="r0c1l0" label="Line" box="507.41 205.88 706.88 250.88">Anna</box>
    <box id="r0c2l0" label="Line" box="902.18 207.6 1131.5 252.6">Anna</box>
    <box id="r0c3l0" label="Line" box="1326.18 211.15 1630.7 256.15">Anna</box>
    <box id="r1c0l0" label="Line" box="106.7 263.21 317.56 308.21">Anna</box>
    <box id="r1c1l0" label="Line" box="507.81 266.43 765.19 311.43">Anna</box>
    <box id="r1c2l0" label="Line" box="904.49 268.41 1167.37 313.41">Anna</box>
    <box id="r1c2l1" label="Line" box="904.95 329.21 1075.86 374.21">Anna</box>
    <box id="r1c3l0" label="Line" box="1310.11 268.67 1494.86 313.67">Anna</box>
    <box id="r2c0l0" label="Line" box="112.11 383.92 336.68 428.92">Anna</box>
    <box id="r2c1l0" label="Line" box="518.23 386.98 785 431.98">Anna</box>
    <box id="r2c2l0" label="Line" box="903.35 388.71 1161.08 433.71">Anna</box>
    <box id="r2c2l1" label="Line" box="905.44 444.76 1204.15 489.76">Anna</box>
    <box id="r2c3l0" label="Line" box="1315.41 389.55 1542.36 434.55">Anna</box>
    <box id="r3c0l0" label="Line" box="114.54 498.25 307.83 543.25">Anna</box>
    <box id="r3c1l0" label="Line" box="503.64 507.99 701 552.99">Anna</box>
    <box id="r3c2l0" label="Line" box="903.55 505.29 1123.57 550.29">Anna</box>
    <box id="r3c3l0" label="Line" box="1320.59 512.69 1542.87 557.69">Anna</box>
    <box id="r4c0l0" label="Line" box="105.05 559.09 307.67 604.09">Anna</box>
    <box id="r4c1l0" label="Line" box="513.79 563.34 804.33 608.34">Anna</box>
    <box id="r4c2l0" label="Line" box="907.69 567.15 1134.06 612.15">Anna</box>
    <box id="r4c2l1" label="Line" box="918.46 627.91 1165.21 672.91">Anna</box>
    <box id="r4c2l2" label="Line" box="914.67 686.13 1139.71 731.13">Anna</box>
    <box id="r4c3l0" label="Line" box="1324.76 571.25 1642.59 616.25">Anna</box>
    <box id="r5c0l0" label="Line" box="110.42 740.56 420.08 785.56">Anna</box>
    <box id="r5c1l0" label="Line" box="507.91 742.42 689.99 787.42">Anna</box>
    <box id="r5c2l0" label="Line" box="918.85 747.75 1112.39 792.75">Anna</box>
    <box id="r5c3l0" label="Line" box="1311.64 748.28 1514.75 793.28">Anna</box>
    <box id="r6c0l0" label="Line" box="117.58 798.26 426.72 843.26">Anna</box>
    <box id="r6c1l0" label="Line" box="510.75 802.01 666.72 847.01">Anna</box>
    <box id="r6c2l0" label="Line" box="904.39 805.59 1093.49 850.59">Anna</box>
    <box id="r6c3l0" label="Line" box="1326.19 810.12 1518.45 855.12">Anna</box>
    <box id="r7c0l0" label="Line" box="120.4 858.66 393.04 903.66">Anna</box>
    <box id="r7c1l0" label="Line" box="526.87 860.25 833.54 905.25">Anna</box>
    <box id="r7c2l0" label="Line" box="922.24 870.3 1099.14 915.3">Anna</box>
    <box id="r7c2l1" label="Line" box="919.34 925.58 1152.68 970.58">Anna</box>
    <box id="r7c2l2" label="Line" box="907.35 987.1 1151.47 1032.1">Anna</box>
    <box id="r7c3l0" label="Line" box="1327.3 871.9 1639.2 916.9">Anna</box>
    <box id="r8c0l0" label="Line" box="107.42 1043.47 337.14 1088.47">Anna</box>
    <box id="r8c1l0" label="Line" box="510.18 1042.1 677.73 1087.1">Anna</box>
    <box id="r8c2l0" label="Line" box="906.02 1049.54 1079.93 1094.54">Anna</box>
    <box id="r8c3l0" label="Line" box="1307.76 1051.58 1550.36 1096.58">Anna</box>
  </page>
</docgram>
