<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <heading level="1" page="1" line="l18" text="MAPS AND CHARTS"/>
  <heading level="1" page="1" line="l24" text="CLOCKS"/>
  <heading level="1" page="1" line="l29" text="GLASS"/>
  <page number="1" width="1500" height="2100" label="opens-section" confidence="0.983">
    <box id="l1" label="Line" box="643 131 827 157" type="header" confidence="0.941">THE SPRING SALE</box>
    <box id="l2" label="Line" box="118 236 638 263" type="lot" confidence="0.996">465. carved the signed small lid bowl chest</box>
    <box id="l47" label="Line" box="767 236 1313 262" type="lot" confidence="0.991">473. oak bowl oak gilt with painted panel the</box>
    <box id="l3" label="Line" box="160 270 344 296" type="lot" confidence="0.998">restored large.</box>
    <box id="l48" label="Line" box="810 271 1274 297" type="lot" confidence="0.998">lid silver oak walnut restored Dutch a</box>
    <box id="l4" label="Line" box="160 304 627 327" type="note" confidence="0.990">Provenance: to the from of collection collection</box>
    <box id="l49" label="Line" box="811 304 1115 331" type="lot" confidence="0.999">mirror pair signed large.</box>
    <box id="l5" label="Line" box="160 330 550 353" type="note" confidence="0.986">exhibited bought the by at exhibited of.</box>
    <box id="l50" label="Line" box="812 338 1317 359" type="note" confidence="0.998">Provenance: the present sale lady at a present owner</box>
    <box id="l6" label="Line" box="570 355 709 383" type="estimate" confidence="0.996">£630 to 940</box>
    <box id="l51" label="Line" box="811 365 1142 385" type="note" confidence="0.990">bought at from descent collection.</box>
    <box id="l52" label="Line" box="1222 390 1354 416" type="estimate" confidence="0.998">£170 to 250</box>
    <box id="l7" label="Line" box="116 396 627 424" type="lot" confidence="0.996">466. early feet late French brass carved a</box>
    <box id="l8" label="Line" box="160 430 647 456" type="lot" confidence="0.999">manner table century signed walnut brass</box>
    <box id="l53" label="Line" box="767 431 1314 457" type="lot" confidence="0.998">474. French early restored with signed manner</box>
    <box id="l9" label="Line" box="162 463 247 491" type="lot" confidence="0.999">French.</box>
    <box id="l54" label="Line" box="809 464 1333 492" type="lot" confidence="0.999">early feet engraved a pair feet silver late</box>
    <box id="l10" label="Line" box="160 498 619 520" type="note" confidence="0.986">Provenance: sale sale exhibited lady bought to.</box>
    <box id="l55" label="Line" box="809 498 1115 526" type="lot" confidence="0.999">and engraved carved bowl.</box>
    <box id="l11" label="Line" box="558 522 706 551" type="estimate" confidence="0.995">£790 to 1180</box>
    <box id="l56" label="Line" box="1221 533 1357 559" type="estimate" confidence="0.997">£660 to 990</box>
    <box id="l12" label="Line" box="114 564 649 592" type="lot" confidence="0.999">467. silver a table walnut carved pair small</box>
    <box id="l57" label="Line" box="766 569 1299 600" type="lot" confidence="0.998">475. large small manner dated French English</box>
    <box id="l13" label="Line" box="160 598 686 626" type="lot" confidence="0.998">Dutch pair panel painted gilt English brass</box>
    <box id="l58" label="Line" box="811 606 1273 630" type="lot" confidence="0.993">dated silver English oak walnut table.</box>
    <box id="l14" label="Line" box="161 629 562 657" type="lot" confidence="0.997">gilt bowl dated and Dutch mirror.</box>
    <box id="l59" label="Line" box="1210 639 1356 663" type="estimate" confidence="0.993">£840 to 1260</box>
    <box id="l15" label="Line" box="161 665 658 689" type="note" confidence="0.968">Provenance: collection at collection bought lady at</box>
    <box id="l60" label="Line" box="765 679 1316 705" type="lot" confidence="0.998">476. bowl of in and Dutch dated and panel oak</box>
    <box id="l16" label="Line" box="160 693 619 713" type="note" confidence="0.965">present by a exhibited owner exhibited from to.</box>
    <box id="l61" label="Line" box="812 712 1275 738" type="lot" confidence="0.999">table and feet a panel English century</box>
    <box id="l17" label="Line" box="572 721 705 750" type="estimate" confidence="0.997">£270 to 400</box>
    <box id="l62" label="Line" box="811 744 1259 774" type="lot" confidence="0.997">restored late brass and signed early.</box>
    <box id="l63" label="Line" box="1222 777 1357 808" type="estimate" confidence="0.996">£430 to 640</box>
    <box id="l18" label="Line" box="306 781 515 811" type="heading" confidence="0.987">MAPS AND CHARTS</box>
    <box id="l64" label="Line" box="764 820 1314 846" type="lot" confidence="0.998">477. engraved early mirror chest and in dated</box>
    <box id="l19" label="Line" box="116 822 687 850" type="lot" confidence="0.997">468. bowl signed signed chest of carved English</box>
    <box id="l65" label="Line" box="812 850 1163 877" type="lot" confidence="0.989">lid dated large signed chest.</box>
    <box id="l20" label="Line" box="163 859 671 886" type="lot" confidence="0.998">French restored walnut walnut walnut early</box>
    <box id="l66" label="Line" box="1222 885 1354 913" type="estimate" confidence="0.997">£140 to 210</box>
    <box id="l21" label="Line" box="158 893 684 922" type="lot" confidence="0.998">oak brass early century oak small engraved.</box>
    <box id="l67" label="Line" box="767 925 1337 953" type="lot" confidence="0.998">478. engraved the engraved engraved chest Dutch</box>
    <box id="l22" label="Line" box="162 926 607 951" type="note" confidence="0.948">Provenance: by of at exhibited a present from.</box>
    <box id="l23" label="Line" box="560 954 701 980" type="estimate" confidence="0.990">£720 to 1080</box>
    <box id="l68" label="Line" box="811 958 1259 988" type="lot" confidence="0.999">carved panel carved Dutch and century</box>
    <box id="l69" label="Line" box="810 995 1114 1017" type="lot" confidence="0.978">century walnut bowl bowl.</box>
    <box id="l24" label="Line" box="368 1016 453 1045" type="heading" confidence="0.990">CLOCKS</box>
    <box id="l70" label="Line" box="808 1027 1327 1046" type="note" confidence="0.978">Provenance: sale hall exhibited lady sale bought a to</box>
    <box id="l71" label="Line" box="812 1051 859 1078" type="lot" confidence="0.643">from.</box>
    <box id="l25" label="Line" box="116 1059 690 1086" type="lot" confidence="0.998">469. lid of with with walnut the signed a dated</box>
    <box id="l72" label="Line" box="1221 1081 1354 1107" type="estimate" confidence="0.998">£400 to 600</box>
    <box id="l26" label="Line" box="158 1093 682 1120" type="lot" confidence="0.999">restored signed painted restored bowl table</box>
    <box id="l73" label="Line" box="765 1119 1314 1146" type="lot" confidence="0.998">479. silver walnut French feet English in and</box>
    <box id="l27" label="Line" box="163 1128 490 1150" type="lot" confidence="0.873">late mirror Dutch engraved.</box>
    <box id="l74" label="Line" box="812 1153 1227 1182" type="lot" confidence="0.999">signed oak century walnut painted.</box>
    <box id="l28" label="Line" box="570 1160 706 1186" type="estimate" confidence="0.998">£420 to 630</box>
    <box id="l75" label="Line" box="810 1187 1298 1207" type="note" confidence="0.996">Provenance: hall at town present at bought sale to</box>
    <box id="l76" label="Line" box="810 1214 872 1235" type="note" confidence="0.934">owner.</box>
    <box id="l29" label="Line" box="375 1222 446 1253" type="heading" confidence="0.992">GLASS</box>
    <box id="l77" label="Line" box="1208 1240 1359 1269" type="estimate" confidence="0.996">£890 to 1330</box>
    <box id="l30" label="Line" box="115 1265 677 1293" type="lot" confidence="0.998">470. painted silver century chest brass walnut</box>
    <box id="l78" label="Line" box="765 1281 1326 1312" type="lot" confidence="0.998">480. lid feet large dated early with signed of</box>
    <box id="l31" label="Line" box="159 1298 671 1327" type="lot" confidence="0.999">chest signed silver gilt painted oak early</box>
    <box id="l79" label="Line" box="811 1315 1189 1340" type="lot" confidence="0.993">restored the late engraved the.</box>
    <box id="l32" label="Line" box="160 1333 622 1359" type="lot" confidence="0.999">carved the large manner walnut manner.</box>
    <box id="l80" label="Line" box="811 1349 1337 1368" type="note" confidence="0.990">Provenance: hall at from by by hall town of hall at of</box>
    <box id="l33" label="Line" box="561 1367 705 1391" type="estimate" confidence="0.987">£720 to 1080</box>
    <box id="l81" label="Line" box="811 1376 946 1398" type="note" confidence="0.958">a a exhibited.</box>
    <box id="l82" label="Line" box="1222 1404 1355 1430" type="estimate" confidence="0.998">£630 to 940</box>
    <box id="l34" label="Line" box="114 1407 700 1432" type="lot" confidence="0.997">471. early lid panel manner oak lid manner panel</box>
    <box id="l35" label="Line" box="159 1439 623 1467" type="lot" confidence="1.000">lid Dutch restored oak of panel carved</box>
    <box id="l83" label="Line" box="764 1441 1277 1469" type="lot" confidence="0.999">481. gilt mirror in engraved a bowl in the</box>
    <box id="l36" label="Line" box="161 1473 659 1498" type="lot" confidence="0.996">century with lid English Dutch small bowl</box>
    <box id="l84" label="Line" box="809 1476 1250 1504" type="lot" confidence="0.999">manner table with engraved in carved</box>
    <box id="l37" label="Line" box="160 1506 503 1532" type="lot" confidence="0.999">gilt bowl small Dutch table.</box>
    <box id="l85" label="Line" box="810 1510 995 1535" type="lot" confidence="0.997">restored small.</box>
    <box id="l38" label="Line" box="161 1541 628 1564" type="note" confidence="0.942">Provenance: descent exhibited the from from hall</box>
    <box id="l86" label="Line" box="810 1544 1228 1565" type="note" confidence="0.973">Provenance: bought present present hall by.</box>
    <box id="l39" label="Line" box="160 1569 501 1590" type="note" confidence="0.984">descent a bought at by hall at the.</box>
    <box id="l87" label="Line" box="1244 1570 1354 1598" type="estimate" confidence="0.996">£50 to 70</box>
    <box id="l40" label="Line" box="571 1596 707 1621" type="estimate" confidence="0.997">£140 to 210</box>
    <box id="l88" label="Line" box="766 1609 1352 1637" type="lot" confidence="0.999">482. and the French oak in pair pair bowl silver</box>
    <box id="l41" label="Line" box="116 1635 626 1663" type="lot" confidence="0.999">472. and chest restored signed restored in</box>
    <box id="l89" label="Line" box="810 1641 1297 1673" type="lot" confidence="0.999">silver late French pair French of French</box>
    <box id="l42" label="Line" box="162 1668 694 1697" type="lot" confidence="0.998">engraved oak painted a in panel signed early</box>
    <box id="l90" label="Line" box="809 1678 1336 1704" type="lot" confidence="0.997">restored a manner panel French walnut lid a</box>
    <box id="l43" label="Line" box="160 1704 306 1730" type="lot" confidence="0.999">walnut gilt.</box>
    <box id="l91" label="Line" box="811 1712 1089 1737" type="lot" confidence="0.996">of silver walnut small.</box>
    <box id="l44" label="Line" box="159 1735 657 1756" type="note" confidence="0.996">Provenance: descent hall from sale bought exhibited</box>
    <box id="l92" label="Line" box="811 1745 1308 1767" type="note" confidence="0.996">Provenance: of bought bought to sale from lady sale</box>
    <box id="l45" label="Line" box="159 1762 376 1784" type="note" confidence="0.816">hall sale the descent.</box>
    <box id="l93" label="Line" box="810 1773 987 1793" type="note" confidence="0.880">hall town to hall.</box>
    <box id="l46" label="Line" box="587 1789 705 1820" type="estimate" confidence="0.991">£80 to 120</box>
    <box id="l94" label="Line" box="1223 1800 1355 1826" type="estimate" confidence="0.997">£430 to 640</box>
    <box id="l95" label="Line" box="725 2010 748 2040" type="page-number" confidence="0.944">31</box>
  </page>
</docgram>
