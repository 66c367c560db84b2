<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="195" height="95" image="math.input.png" confidence="0.841">
    <tree rank="1" cost="-11.9973">
      <node label="Formula" box="20 16 177 78" confidence="0.841" latex="\frac{a+1}{x}=b^{n}_{2}x">
        <node label="Expr" box="20 16 177 78" confidence="1">
          <node label="Row" box="20 16 177 78" confidence="1">
            <node label="Row" box="20 16 159 78" confidence="0.845">
              <node label="Row" box="20 16 122 78" confidence="0.995">
                <node label="Row" box="20 16 88 78" confidence="1">
                  <node label="Item" box="20 16 88 78" confidence="1">
                    <node label="FracItem" box="20 16 88 78" confidence="1">
                      <node label="Row" box="21 16 86 39" confidence="1">
                        <node label="Row" box="21 18 65 39" confidence="0.999">
                          <node label="Row" box="21 23 35 37" confidence="0.989">
                            <node label="Item" box="21 23 35 37" confidence="0.989">
                              <node label="RawItem" box="21 23 35 37" confidence="1">
                                <node label="Symbol" type="a" box="21 23 35 37" confidence="1">
                                  <box id="i2" label="Ink" box="21 23 35 37" baseline="21 36.3 35 36.3" size="30.1"></box>
                                </node>
                              </node>
                            </node>
                          </node>
                          <node label="Item" box="44 18 65 39" confidence="0.999">
                            <node label="RawItem" box="44 18 65 39" confidence="1">
                              <node label="Symbol" type="+" box="44 18 65 39" confidence="1">
                                <box id="i3" label="Ink" box="44 18 65 39" baseline="44 36.2 65 36.2" size="30.4"></box>
                              </node>
                            </node>
                          </node>
                        </node>
                        <node label="Item" box="75 16 86 36" confidence="1">
                          <node label="RawItem" box="75 16 86 36" confidence="1">
                            <node label="Symbol" type="1" box="75 16 86 36" confidence="1">
                              <box id="i5" label="Ink" box="75 16 86 36" baseline="75 36.2 86 36.2" size="30.6"></box>
                            </node>
                          </node>
                        </node>
                      </node>
                      <node label="FracItem1" box="20 48 88 78" confidence="1">
                        <node label="BAR" box="20 48 88 50" confidence="1">
                          <node label="Bar" type="\frac" box="20 48 88 50" confidence="1">
                            <box id="i1" label="Ink" box="20 48 88 50" baseline="20 56.7 88 56.7" size="30"></box>
                          </node>
                        </node>
                        <node label="Row" box="46 64 62 78" confidence="1">
                          <node label="Item" box="46 64 62 78" confidence="1">
                            <node label="RawItem" box="46 64 62 78" confidence="1">
                              <node label="Symbol" type="x" box="46 64 62 78" confidence="1">
                                <box id="i4" label="Ink" box="46 64 62 78" baseline="46 77.5 62 77.5" size="30.5"></box>
                              </node>
                            </node>
                          </node>
                        </node>
                      </node>
                    </node>
                  </node>
                </node>
                <node label="Item" box="102 45 122 53" confidence="0.995">
                  <node label="RawItem" box="102 45 122 53" confidence="1">
                    <node label="Symbol" type="=" box="102 45 122 53" confidence="1">
                      <box id="i6" label="Ink" box="102 45 122 47" baseline="102 56.7 122 56.7" size="30.9"></box>
                      <box id="i7" label="Ink" box="102 51 122 53" baseline="102 56.7 122 56.7" size="30.9"></box>
                    </node>
                  </node>
                </node>
              </node>
              <node label="Item" box="133 34 159 65" confidence="0.843">
                <node label="SubItem" box="133 34 159 65" confidence="0.843">
                  <node label="SupItem" box="133 34 159 57" confidence="0.978">
                    <node label="RawItem" box="133 35 145 57" confidence="1">
                      <node label="Symbol" type="b" box="133 35 145 57" confidence="1">
                        <box id="i8" label="Ink" box="133 35 145 57" baseline="133 56.8 145 56.8" size="30.3"></box>
                      </node>
                    </node>
                    <node label="Row" box="146 34 159 45" confidence="1">
                      <node label="Item" box="146 34 159 45" confidence="1">
                        <node label="RawItem" box="146 34 159 45" confidence="1">
                          <node label="Symbol" type="n" box="146 34 159 45" confidence="0.998">
                            <box id="i9" label="Ink" box="146 34 159 45" baseline="146 44.2 159 44.2" size="21.5"></box>
                          </node>
                        </node>
                      </node>
                    </node>
                  </node>
                  <node label="Row" box="146 49 156 65" confidence="0.952">
                    <node label="Item" box="146 49 156 65" confidence="0.953">
                      <node label="RawItem" box="146 49 156 65" confidence="1">
                        <node label="Symbol" type="2" box="146 49 156 65" confidence="1">
                          <box id="i10" label="Ink" box="146 49 156 65" baseline="146 63.9 156 63.9" size="22.1"></box>
                        </node>
                      </node>
                    </node>
                  </node>
                </node>
              </node>
            </node>
            <node label="Item" box="161 43 177 57" confidence="1">
              <node label="RawItem" box="161 43 177 57" confidence="1">
                <node label="Symbol" type="x" box="161 43 177 57" confidence="1">
                  <box id="i11" label="Ink" box="161 43 177 57" baseline="161 56.8 177 56.8" size="30.7"></box>
                </node>
              </node>
            </node>
          </node>
        </node>
      </node>
    </tree>
  </page>
</docgram>
