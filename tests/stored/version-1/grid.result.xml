<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="1600" height="2400" image="grid.input.jpg" status="parsed">
    <tree rank="1" cost="623.3">
      <node label="Page" box="0 0 1600 2400">
        <node label="Record" box="656 128 954 202">
          <node label="Zone" type="body" box="656 128 954 202" confidence="0.815"/>
        </node>
        <node label="Record" box="134 228 1316 550">
          <node label="Zone" type="name" box="134 228 342 290" confidence="0.838"/>
          <node label="Zone" type="body" box="442 234 1316 550" confidence="0.905"/>
        </node>
        <node label="Record" box="128 576 1306 770">
          <node label="Zone" type="name" box="128 576 366 634" confidence="0.889"/>
          <node label="Zone" type="body" box="442 580 1306 770" confidence="0.891"/>
        </node>
        <node label="Record" box="96 766 1278 966">
          <node label="Zone" type="name" box="96 796 326 842" confidence="0.755"/>
          <node label="Zone" type="body" box="442 766 1278 966" confidence="0.839"/>
        </node>
        <node label="Record" box="120 986 1370 1178">
          <node label="Zone" type="name" box="120 986 414 1052" confidence="0.751"/>
          <node label="Zone" type="body" box="414 990 1300 1178" confidence="0.883"/>
          <node label="Zone" type="tax" box="1312 1142 1370 1168" confidence="0.442"/>
        </node>
        <node label="Record" box="126 1210 1360 1364">
          <node label="Zone" type="name" box="126 1210 342 1272" confidence="0.892"/>
          <node label="Zone" type="body" box="424 1214 1262 1360" confidence="0.924"/>
          <node label="Zone" type="tax" box="1286 1316 1360 1364" confidence="0.5"/>
        </node>
        <node label="Record" box="112 1336 1314 1540">
          <node label="Zone" type="name" box="112 1348 374 1396" confidence="0.78"/>
          <node label="Zone" type="body" box="434 1336 1314 1540" confidence="0.866"/>
        </node>
        <node label="Record" box="132 1530 1278 1780">
          <node label="Zone" type="name" box="132 1548 420 1598" confidence="0.725"/>
          <node label="Zone" type="body" box="410 1530 1278 1780" confidence="0.874"/>
        </node>
        <node label="Record" box="122 1796 1406 2038">
          <node label="Zone" type="name" box="122 1796 370 1848" confidence="0.881"/>
          <node label="Zone" type="body" box="416 1802 1314 2038" confidence="0.881"/>
          <node label="Zone" type="tax" box="1296 1996 1406 2038" confidence="0.74"/>
        </node>
        <node label="Record" box="108 2050 1364 2246">
          <node label="Zone" type="name" box="108 2050 400 2112" confidence="0.81"/>
          <node label="Zone" type="body" box="434 2056 1290 2246" confidence="0.882"/>
          <node label="Zone" type="tax" box="1298 2196 1364 2226" confidence="0.644"/>
        </node>
      </node>
    </tree>
  </page>
</docgram>
