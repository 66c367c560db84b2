<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="600" height="800" class="text" confidence="0.992" nearest="text/c.xml" distance="0" mxy="hs[T,T]">
    <tree rank="1">
      <node label="hs" box="50 30 550 370" line-height="12">
        <node label="T" box="250 30 350 42" line-height="12">
          <box id="l0" label="Line" box="250 30 350 42"></box>
        </node>
        <node label="T" box="50 88 550 370" line-height="12">
          <box id="l1" label="Line" box="50 88 550 100"></box>
          <box id="l2" label="Line" box="50 106 550 118"></box>
          <box id="l3" label="Line" box="50 124 550 136"></box>
          <box id="l4" label="Line" box="50 142 550 154"></box>
          <box id="l5" label="Line" box="50 160 550 172"></box>
          <box id="l6" label="Line" box="50 178 550 190"></box>
          <box id="l7" label="Line" box="50 196 550 208"></box>
          <box id="l8" label="Line" box="50 214 550 226"></box>
          <box id="l9" label="Line" box="50 232 550 244"></box>
          <box id="l10" label="Line" box="50 250 550 262"></box>
          <box id="l11" label="Line" box="50 268 550 280"></box>
          <box id="l12" label="Line" box="50 286 550 298"></box>
          <box id="l13" label="Line" box="50 304 550 316"></box>
          <box id="l14" label="Line" box="50 322 550 334"></box>
          <box id="l15" label="Line" box="50 340 550 352"></box>
          <box id="l16" label="Line" box="50 358 550 370"></box>
        </node>
      </node>
    </tree>
  </page>
</docgram>
