<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="600" height="800" class="plate" confidence="0.996" nearest="plate/p1.xml" distance="0.1274" mxy="hs[T,I,T]">
    <graphic id="g" kind="figure" box="80 72 520 380"/>
    <tree rank="1">
      <node label="hs" box="50 30 550 720" line-height="12">
        <node label="T" box="250 30 350 42" line-height="12">
          <box id="l0" label="Line" box="250 30 350 42"></box>
        </node>
        <node label="I" box="80 72 520 380"/>
        <node label="T" box="50 420 550 720" line-height="12">
          <box id="l1" label="Line" box="50 420 550 432"></box>
          <box id="l2" label="Line" box="50 438 550 450"></box>
          <box id="l3" label="Line" box="50 456 550 468"></box>
          <box id="l4" label="Line" box="50 474 550 486"></box>
          <box id="l5" label="Line" box="50 492 550 504"></box>
          <box id="l6" label="Line" box="50 510 550 522"></box>
          <box id="l7" label="Line" box="50 528 550 540"></box>
          <box id="l8" label="Line" box="50 546 550 558"></box>
          <box id="l9" label="Line" box="50 564 550 576"></box>
          <box id="l10" label="Line" box="50 582 550 594"></box>
          <box id="l11" label="Line" box="50 600 550 612"></box>
          <box id="l12" label="Line" box="50 618 550 630"></box>
          <box id="l13" label="Line" box="50 636 550 648"></box>
          <box id="l14" label="Line" box="50 654 550 666"></box>
          <box id="l15" label="Line" box="50 672 550 684"></box>
          <box id="l16" label="Line" box="50 690 550 702"></box>
          <box id="l17" label="Line" box="50 708 550 720"></box>
        </node>
      </node>
    </tree>
  </page>
</docgram>
