<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="1500" height="2100" confidence="0.999">
    <tree rank="1" cost="-37.7231">
      <node label="Page" box="118 132 1363 2040" confidence="1">
        <node label="Par" type="header" box="639 132 843 161" confidence="0.999">
          <box id="l1" label="Line" box="639 132 843 161">THE SPRING SALE</box>
        </node>
        <node label="Sec" box="118 235 1363 1821" confidence="0.921">
          <node label="Col" box="118 235 713 1662" confidence="0.998">
            <node label="Par" type="lot" box="120 235 632 264" confidence="0.995">
              <box id="l2" label="Line" box="120 235 632 264">390. in engraved carved chest oak the.</box>
            </node>
            <node label="Par" type="estimate" box="562 274 708 304" confidence="0.999">
              <box id="l3" label="Line" box="562 274 708 304">£300 to 450</box>
            </node>
            <node label="Par" type="lot" box="118 318 674 385" confidence="1">
              <box id="l4" label="Line" box="118 318 674 349">391. French pair century walnut lid small</box>
              <box id="l5" label="Line" box="165 357 610 385">pair a panel feet English French.</box>
            </node>
            <node label="Par" type="estimate" box="576 392 708 421" confidence="1">
              <box id="l6" label="Line" box="576 392 708 421">£90 to 130</box>
            </node>
            <node label="Par" type="heading" box="297 461 532 494" confidence="0.999">
              <box id="l7" label="Line" box="297 461 532 494">MAPS AND CHARTS</box>
            </node>
            <node label="Par" type="lot" box="120 509 705 653" confidence="1">
              <box id="l8" label="Line" box="120 509 622 540">392. silver mirror pair chest bowl of</box>
              <box id="l9" label="Line" box="167 545 625 576">silver signed manner century dated</box>
              <box id="l10" label="Line" box="164 582 705 613">walnut Dutch English panel century dated</box>
              <box id="l11" label="Line" box="166 621 529 653">chest and panel in century.</box>
            </node>
            <node label="Par" type="note" box="165 658 446 682" confidence="0.997">
              <box id="l12" label="Line" box="165 658 446 682">Provenance: at at town by.</box>
            </node>
            <node label="Par" type="estimate" box="547 688 713 720" confidence="1">
              <box id="l13" label="Line" box="547 688 713 720">£820 to 1230</box>
            </node>
            <node label="Par" type="lot" box="120 733 678 838" confidence="1">
              <box id="l14" label="Line" box="120 733 645 762">393. painted French and mirror engraved</box>
              <box id="l15" label="Line" box="165 771 678 799">brass of late of carved dated a mirror</box>
              <box id="l16" label="Line" box="166 807 247 838">brass.</box>
            </node>
            <node label="Par" type="note" box="164 846 672 898" confidence="1">
              <box id="l17" label="Line" box="165 846 672 867">Provenance: hall owner collection collection by</box>
              <box id="l18" label="Line" box="164 874 556 898">from bought by at owner bought a by.</box>
            </node>
            <node label="Par" type="estimate" box="563 904 711 932" confidence="1">
              <box id="l19" label="Line" box="563 904 711 932">£370 to 550</box>
            </node>
            <node label="Par" type="lot" box="120 949 706 1052" confidence="1">
              <box id="l20" label="Line" box="120 949 673 980">394. mirror early manner restored English</box>
              <box id="l21" label="Line" box="165 984 706 1013">gilt brass restored feet and chest panel</box>
              <box id="l22" label="Line" box="165 1021 245 1052">panel.</box>
            </node>
            <node label="Par" type="estimate" box="563 1062 711 1090" confidence="1">
              <box id="l23" label="Line" box="563 1062 711 1090">£110 to 160</box>
            </node>
            <node label="Par" type="lot" box="118 1103 680 1211" confidence="1">
              <box id="l24" label="Line" box="118 1103 646 1133">395. small mirror century engraved gilt</box>
              <box id="l25" label="Line" box="166 1142 680 1172">chest century oak large English signed</box>
              <box id="l26" label="Line" box="164 1179 569 1211">table bowl walnut dated brass.</box>
            </node>
            <node label="Par" type="estimate" box="561 1216 710 1248" confidence="1">
              <box id="l27" label="Line" box="561 1216 710 1248">£580 to 870</box>
            </node>
            <node label="Par" type="lot" box="118 1257 704 1440" confidence="1">
              <box id="l28" label="Line" box="118 1257 672 1289">396. English manner large manner engraved</box>
              <box id="l29" label="Line" box="164 1297 704 1329">feet Dutch gilt silver chest early chest</box>
              <box id="l30" label="Line" box="166 1333 663 1362">gilt painted large dated manner small</box>
              <box id="l31" label="Line" box="165 1370 610 1402">mirror with century bowl lid late</box>
              <box id="l32" label="Line" box="167 1412 355 1440">century small.</box>
            </node>
            <node label="Par" type="note" box="165 1445 598 1471" confidence="0.995">
              <box id="l33" label="Line" box="165 1445 598 1471">Provenance: town descent bought descent.</box>
            </node>
            <node label="Par" type="estimate" box="547 1477 711 1508" confidence="0.999">
              <box id="l34" label="Line" box="547 1477 711 1508">£800 to 1200</box>
            </node>
            <node label="Par" type="lot" box="119 1523 692 1627" confidence="1">
              <box id="l35" label="Line" box="119 1523 660 1550">397. mirror pair brass panel with mirror</box>
              <box id="l36" label="Line" box="164 1559 692 1587">gilt bowl carved engraved carved carved</box>
              <box id="l37" label="Line" box="165 1593 489 1627">late a table with large.</box>
            </node>
            <node label="Par" type="estimate" box="548 1634 711 1662" confidence="0.999">
              <box id="l38" label="Line" box="548 1634 711 1662">£700 to 1050</box>
            </node>
          </node>
          <node label="Col" box="769 236 1363 1821" confidence="0.956">
            <node label="Par" type="lot" box="771 236 1342 417" confidence="1">
              <box id="l39" label="Line" box="771 236 1271 266">398. century of table restored walnut</box>
              <box id="l40" label="Line" box="815 272 1342 305">signed Dutch oak painted dated of panel</box>
              <box id="l41" label="Line" box="815 311 1329 342">early early early with English century</box>
              <box id="l42" label="Line" box="816 348 1329 379">dated oak the and chest carved English</box>
              <box id="l43" label="Line" box="815 387 910 417">signed.</box>
            </node>
            <node label="Par" type="estimate" box="1211 424 1363 453" confidence="1">
              <box id="l44" label="Line" box="1211 424 1363 453">£480 to 720</box>
            </node>
            <node label="Par" type="lot" box="772 465 1324 611" confidence="1">
              <box id="l45" label="Line" box="772 465 1324 497">399. carved French century panel engraved</box>
              <box id="l46" label="Line" box="815 505 1300 533">large of table of in in French table</box>
              <box id="l47" label="Line" box="813 545 1302 572">with of chest early painted feet lid</box>
              <box id="l48" label="Line" box="815 580 1273 611">painted walnut large French Dutch.</box>
            </node>
            <node label="Par" type="estimate" box="1199 617 1360 648" confidence="1">
              <box id="l49" label="Line" box="1199 617 1360 648">£720 to 1080</box>
            </node>
            <node label="Par" type="heading" box="1028 683 1105 720" confidence="1">
              <box id="l50" label="Line" box="1028 683 1105 720">GLASS</box>
            </node>
            <node label="Par" type="lot" box="772 733 1324 765" confidence="1">
              <box id="l51" label="Line" box="772 733 1324 765">400. in silver oak manner walnut century.</box>
            </node>
            <node label="Par" type="estimate" box="1238 772 1359 801" confidence="0.999">
              <box id="l52" label="Line" box="1238 772 1359 801">£30 to 40</box>
            </node>
            <node label="Par" type="lot" box="770 813 1242 881" confidence="0.999">
              <box id="l53" label="Line" box="770 813 1242 845">401. engraved oak manner feet table</box>
              <box id="l54" label="Line" box="815 851 1085 881">engraved small pair.</box>
            </node>
            <node label="Par" type="estimate" box="1212 888 1360 918" confidence="0.998">
              <box id="l55" label="Line" box="1212 888 1360 918">£360 to 540</box>
            </node>
            <node label="Par" type="lot" box="771 933 1351 1038" confidence="1">
              <box id="l56" label="Line" box="771 933 1351 963">402. restored French Dutch late silver gilt</box>
              <box id="l57" label="Line" box="813 968 1299 1000">carved silver small mirror in and of</box>
              <box id="l58" label="Line" box="816 1008 1003 1038">French walnut.</box>
            </node>
            <node label="Par" type="note" box="816 1045 1194 1069" confidence="0.999">
              <box id="l59" label="Line" box="816 1045 1194 1069">Provenance: descent lady sale hall.</box>
            </node>
            <node label="Par" type="estimate" box="1213 1076 1358 1105" confidence="1">
              <box id="l60" label="Line" box="1213 1076 1358 1105">£640 to 960</box>
            </node>
            <node label="Par" type="lot" box="770 1118 1299 1225" confidence="1">
              <box id="l61" label="Line" box="770 1118 1271 1149">403. mirror French manner large dated</box>
              <box id="l62" label="Line" box="818 1157 1299 1187">English panel small early table with</box>
              <box id="l63" label="Line" box="813 1191 1137 1225">engraved oak of century.</box>
            </node>
            <node label="Par" type="estimate" box="1212 1230 1361 1261" confidence="1">
              <box id="l64" label="Line" box="1212 1230 1361 1261">£450 to 670</box>
            </node>
            <node label="Par" type="heading" box="948 1299 1183 1333" confidence="1">
              <box id="l65" label="Line" box="948 1299 1183 1333">MAPS AND CHARTS</box>
            </node>
            <node label="Par" type="lot" box="771 1349 1356 1492" confidence="1">
              <box id="l66" label="Line" box="771 1349 1338 1378">404. in with of manner painted small early</box>
              <box id="l67" label="Line" box="815 1387 1356 1415">Dutch mirror with silver manner and late</box>
              <box id="l68" label="Line" box="816 1421 1329 1453">Dutch oak in lid and small pair carved</box>
              <box id="l69" label="Line" box="815 1459 1099 1492">bowl lid early dated.</box>
            </node>
            <node label="Par" type="estimate" box="1212 1498 1360 1529" confidence="1">
              <box id="l70" label="Line" box="1212 1498 1360 1529">£280 to 420</box>
            </node>
            <node label="Par" type="lot" box="769 1542 1342 1720" confidence="0.999">
              <box id="l71" label="Line" box="769 1542 1322 1569">405. table bowl with the silver large and</box>
              <box id="l72" label="Line" box="814 1580 1341 1611">restored small feet with century carved</box>
              <box id="l73" label="Line" box="815 1618 1342 1645">restored silver a engraved mirror early</box>
              <box id="l74" label="Line" box="814 1655 1314 1681">late English early bowl silver mirror</box>
              <box id="l75" label="Line" box="816 1690 989 1720">French large.</box>
            </node>
            <node label="Par" type="note" box="814 1728 1293 1782" confidence="0.997">
              <box id="l76" label="Line" box="814 1728 1293 1753">Provenance: at to bought exhibited at bought</box>
              <box id="l77" label="Line" box="815 1758 1172 1782">bought at sale owner a of a town.</box>
            </node>
            <node label="Par" type="estimate" box="1201 1789 1359 1821" confidence="0.999">
              <box id="l78" label="Line" box="1201 1789 1359 1821">£790 to 1180</box>
            </node>
          </node>
        </node>
        <node label="Par" type="page-number" box="725 2010 754 2040" confidence="0.998">
          <box id="l79" label="Line" box="725 2010 754 2040">26</box>
        </node>
      </node>
    </tree>
  </page>
</docgram>
