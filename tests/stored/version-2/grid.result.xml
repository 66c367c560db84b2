<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="1600" height="2400" image="grid.input.jpg" status="parsed">
    <tree rank="1" cost="392.893">
      <node label="Page" box="0 0 1600 2400">
        <node label="Record" box="142 222 1326 518">
          <node label="Zone" type="name" box="142 222 384 288" confidence="0.836"/>
          <node label="Zone" type="body" box="364 226 1262 518" confidence="0.954"/>
          <node label="Zone" type="tax" box="1272 458 1326 498" confidence="0.698"/>
        </node>
        <node label="Record" box="156 510 1402 666">
          <node label="Zone" type="name" box="156 514 358 568" confidence="0.973"/>
          <node label="Zone" type="body" box="364 510 1284 666" confidence="0.926"/>
          <node label="Zone" type="tax" box="1326 620 1402 650" confidence="0.788"/>
        </node>
        <node label="Record" box="162 698 1398 946">
          <node label="Zone" type="name" box="162 698 324 752" confidence="0.858"/>
          <node label="Zone" type="body" box="348 698 1246 946" confidence="0.976"/>
          <node label="Zone" type="tax" box="1324 892 1398 946" confidence="0.879"/>
        </node>
        <node label="Record" box="152 920 1406 1190">
          <node label="Zone" type="name" box="152 932 312 972" confidence="0.922"/>
          <node label="Zone" type="body" box="328 920 1298 1190" confidence="0.97"/>
          <node label="Zone" type="tax" box="1332 1126 1406 1166" confidence="0.812"/>
        </node>
        <node label="Record" box="154 1168 1374 1510">
          <node label="Zone" type="name" box="154 1168 292 1212" confidence="0.993"/>
          <node label="Zone" type="body" box="360 1180 1282 1510" confidence="0.942"/>
          <node label="Zone" type="tax" box="1294 1458 1374 1494" confidence="0.932"/>
        </node>
        <node label="Record" box="148 1520 1244 1752">
          <node label="Zone" type="name" box="148 1540 264 1562" confidence="0.941"/>
          <node label="Zone" type="body" box="372 1520 1244 1752" confidence="0.865"/>
        </node>
        <node label="Record" box="122 1778 1270 1932">
          <node label="Zone" type="name" box="122 1780 340 1842" confidence="0.876"/>
          <node label="Zone" type="body" box="372 1778 1270 1932" confidence="0.961"/>
        </node>
        <node label="Record" box="168 1912 1418 2176">
          <node label="Zone" type="name" box="168 2008 304 2034" confidence="0.86"/>
          <node label="Zone" type="body" box="360 1912 1238 2176" confidence="0.89"/>
          <node label="Zone" type="tax" box="1358 2152 1418 2174" confidence="0.909"/>
        </node>
        <node label="Record" box="156 2222 1214 2290">
          <node label="Zone" type="name" box="156 2222 282 2268" confidence="0.796"/>
          <node label="Zone" type="body" box="378 2228 1214 2290" confidence="0.81"/>
        </node>
      </node>
    </tree>
  </page>
</docgram>
