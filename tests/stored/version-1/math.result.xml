<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="208" height="93" image="math.input.png" confidence="0.999">
    <tree rank="1" cost="7.74835">
      <node label="Formula" box="18 16 189 77" confidence="0.999" latex="2x + \frac{a}{2} = x_2^a">
        <node label="Row" box="18 16 189 77" confidence="1">
          <node label="Symbol" type="2" box="18 31 32 54" confidence="1">
            <box id="i1" label="Ink" box="18 31 32 54" baseline="18 53.3 32 53.3" size="33.1"></box>
          </node>
          <node label="Symbol" type="x" box="34 39 50 54" confidence="1">
            <box id="i2" label="Ink" box="34 39 50 54" baseline="34 53.3 50 53.3" size="33.4"></box>
          </node>
          <node label="Symbol" type="+" box="60 34 82 56" confidence="1">
            <box id="i3" label="Ink" box="60 34 82 56" baseline="60 53.4 82 53.4" size="33.3"></box>
          </node>
          <node label="Fraction" box="95 16 112 77" confidence="1">
            <node label="Row" box="96 16 111 32" confidence="1">
              <node label="Symbol" type="a" box="96 16 111 32" confidence="1">
                <box id="i5" label="Ink" box="96 16 111 32" baseline="96 31 111 31" size="33.5"></box>
              </node>
            </node>
            <node label="Bar" type="\frac" box="95 44 112 46" confidence="1">
              <box id="i4" label="Ink" box="95 44 112 46" baseline="95 53.5 112 53.5" size="33.2"></box>
            </node>
            <node label="Row" box="97 54 110 77" confidence="1">
              <node label="Symbol" type="2" box="97 54 110 77" confidence="1">
                <box id="i6" label="Ink" box="97 54 110 77" baseline="97 76.1 110 76.1" size="33.1"></box>
              </node>
            </node>
          </node>
          <node label="Symbol" type="=" box="126 41 148 49" confidence="1">
            <box id="i7" label="Ink" box="126 41 148 43" baseline="126 53.4 148 53.4" size="33.3"></box>
            <box id="i8" label="Ink" box="126 47 148 49" baseline="126 53.4 148 53.4" size="33.3"></box>
          </node>
          <node label="SubSup" box="160 30 189 62" confidence="1">
            <node label="Symbol" type="x" box="160 39 176 54" confidence="1">
              <box id="i9" label="Ink" box="160 39 176 54" baseline="160 53.3 176 53.3" size="33.2"></box>
            </node>
            <node label="Scripts" box="178 30 189 62" confidence="1">
              <node label="Row" box="178 30 189 40" confidence="1">
                <node label="Symbol" type="a" box="178 30 189 40" confidence="1">
                  <box id="i10" label="Ink" box="178 30 189 40" baseline="178 39.5 189 39.5" size="22"></box>
                </node>
              </node>
              <node label="Row" box="178 47 188 62" confidence="1">
                <node label="Symbol" type="2" box="178 47 188 62" confidence="1">
                  <box id="i11" label="Ink" box="178 47 188 62" baseline="178 61.5 188 61.5" size="22"></box>
                </node>
              </node>
            </node>
          </node>
        </node>
      </node>
    </tree>
  </page>
</docgram>
