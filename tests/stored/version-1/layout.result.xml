<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="1500" height="2100" confidence="0.998">
    <tree rank="1" cost="-27.3463">
      <node label="Page" box="123 130 1367 2038" confidence="1">
        <node label="Sec" box="123 130 1367 1819" confidence="0.605">
          <node label="Col" box="123 130 843 1725" confidence="0.211">
            <node label="Par" type="header" box="648 130 843 160" confidence="0.995">
              <box id="l1" label="Line" box="648 130 843 160">THE SPRING SALE</box>
            </node>
            <node label="Par" type="lot" box="125 237 708 375" confidence="0.999">
              <box id="l2" label="Line" box="125 237 662 266">450. small of a and late a restored early</box>
              <box id="l3" label="Line" box="171 274 668 302">English lid mirror French silver Dutch</box>
              <box id="l4" label="Line" box="171 308 708 339">mirror oak feet walnut chest large walnut</box>
              <box id="l5" label="Line" box="168 345 483 375">feet century panel late.</box>
            </node>
            <node label="Par" type="note" box="169 380 632 435" confidence="0.999">
              <box id="l6" label="Line" box="169 380 632 404">Provenance: the town hall sale sale town a a</box>
              <box id="l7" label="Line" box="169 411 254 435">present.</box>
            </node>
            <node label="Par" type="estimate" box="572 439 714 472" confidence="1">
              <box id="l8" label="Line" box="572 439 714 472">£570 to 850</box>
            </node>
            <node label="Par" type="lot" box="125 481 707 586" confidence="1">
              <box id="l9" label="Line" box="125 481 675 510">451. brass English French with brass small</box>
              <box id="l10" label="Line" box="170 520 707 547">carved brass late a gilt manner feet feet</box>
              <box id="l11" label="Line" box="168 556 368 586">late French in.</box>
            </node>
            <node label="Par" type="estimate" box="571 591 713 620" confidence="1">
              <box id="l12" label="Line" box="571 591 713 620">£440 to 660</box>
            </node>
            <node label="Par" type="heading" box="322 657 518 692" confidence="0.999">
              <box id="l13" label="Line" box="322 657 518 692">PRINTED BOOKS</box>
            </node>
            <node label="Par" type="lot" box="125 707 696 771" confidence="1">
              <box id="l14" label="Line" box="125 707 650 734">452. manner panel early silver with bowl</box>
              <box id="l15" label="Line" box="170 743 696 771">large with the feet gilt oak with large.</box>
            </node>
            <node label="Par" type="estimate" box="569 778 714 807" confidence="1">
              <box id="l16" label="Line" box="569 778 714 807">£490 to 730</box>
            </node>
            <node label="Par" type="lot" box="124 819 694 959" confidence="0.998">
              <box id="l17" label="Line" box="124 819 689 849">453. engraved French small small late brass</box>
              <box id="l18" label="Line" box="169 856 628 885">and gilt brass gilt a English the a</box>
              <box id="l19" label="Line" box="170 894 628 920">mirror walnut in with century chest</box>
              <box id="l20" label="Line" box="169 929 694 959">manner lid bowl early oak feet engraved.</box>
            </node>
            <node label="Par" type="note" box="168 965 706 1019" confidence="0.997">
              <box id="l21" label="Line" box="168 965 706 990">Provenance: from the to lady descent present bought</box>
              <box id="l22" label="Line" box="169 995 380 1019">by at from at by at.</box>
            </node>
            <node label="Par" type="estimate" box="571 1025 714 1052" confidence="1">
              <box id="l23" label="Line" box="571 1025 714 1052">£100 to 150</box>
            </node>
            <node label="Par" type="lot" box="126 1067 690 1168" confidence="1">
              <box id="l24" label="Line" box="126 1067 690 1097">454. late of engraved panel with table bowl</box>
              <box id="l25" label="Line" box="171 1101 667 1131">silver mirror gilt dated Dutch century</box>
              <box id="l26" label="Line" box="168 1138 405 1168">table painted oak.</box>
            </node>
            <node label="Par" type="note" box="168 1176 536 1200" confidence="0.998">
              <box id="l27" label="Line" box="168 1176 536 1200">Provenance: lady from owner town a.</box>
            </node>
            <node label="Par" type="estimate" box="571 1207 714 1235" confidence="0.999">
              <box id="l28" label="Line" box="571 1207 714 1235">£340 to 510</box>
            </node>
            <node label="Par" type="lot" box="123 1247 693 1349" confidence="1">
              <box id="l29" label="Line" box="123 1247 690 1277">455. gilt restored silver in manner painted</box>
              <box id="l30" label="Line" box="170 1285 693 1314">late engraved dated table in gilt silver</box>
              <box id="l31" label="Line" box="169 1322 288 1349">in Dutch.</box>
            </node>
            <node label="Par" type="estimate" box="567 1357 716 1387" confidence="1">
              <box id="l32" label="Line" box="567 1357 716 1387">£620 to 930</box>
            </node>
            <node label="Par" type="lot" box="125 1400 694 1500" confidence="0.999">
              <box id="l33" label="Line" box="125 1400 649 1429">456. engraved chest small carved a brass</box>
              <box id="l34" label="Line" box="168 1437 694 1466">mirror lid Dutch of small pair with bowl</box>
              <box id="l35" label="Line" box="172 1474 537 1500">a brass oak carved chest of.</box>
            </node>
            <node label="Par" type="estimate" box="558 1507 713 1540" confidence="0.999">
              <box id="l36" label="Line" box="558 1507 713 1540">£840 to 1260</box>
            </node>
            <node label="Par" type="lot" box="126 1550 695 1689" confidence="1">
              <box id="l37" label="Line" box="126 1550 663 1580">457. mirror feet engraved mirror restored</box>
              <box id="l38" label="Line" box="169 1587 667 1616">with mirror manner with chest table in</box>
              <box id="l39" label="Line" box="169 1622 641 1653">painted the brass small large mirror</box>
              <box id="l40" label="Line" box="169 1660 695 1689">signed French a early lid of chest gilt.</box>
            </node>
            <node label="Par" type="estimate" box="558 1697 716 1725" confidence="0.999">
              <box id="l41" label="Line" box="558 1697 716 1725">£820 to 1230</box>
            </node>
          </node>
          <node label="Col" box="773 258 1367 1819" confidence="0.852">
            <node label="Par" type="heading" box="972 258 1168 291" confidence="0.997">
              <box id="l42" label="Line" box="972 258 1168 291">PRINTED BOOKS</box>
            </node>
            <node label="Par" type="lot" box="775 305 1358 480" confidence="0.999">
              <box id="l43" label="Line" box="775 305 1353 337">458. painted Dutch French silver signed late</box>
              <box id="l44" label="Line" box="818 344 1344 375">large table table and gilt painted Dutch</box>
              <box id="l45" label="Line" box="821 381 1358 409">Dutch silver English large century mirror</box>
              <box id="l46" label="Line" box="819 416 1320 445">engraved large lid manner mirror chest</box>
              <box id="l47" label="Line" box="819 453 899 480">Dutch.</box>
            </node>
            <node label="Par" type="estimate" box="1220 490 1363 517" confidence="1">
              <box id="l48" label="Line" box="1220 490 1363 517">£130 to 190</box>
            </node>
            <node label="Par" type="lot" box="775 528 1357 634" confidence="1">
              <box id="l49" label="Line" box="775 528 1326 561">459. oak century chest signed chest manner</box>
              <box id="l50" label="Line" box="819 570 1357 597">early with chest Dutch large gilt lid oak</box>
              <box id="l51" label="Line" box="819 605 962 634">silver oak.</box>
            </node>
            <node label="Par" type="note" box="818 643 1344 696" confidence="0.998">
              <box id="l52" label="Line" box="818 643 1344 664">Provenance: a at by at hall exhibited exhibited of</box>
              <box id="l53" label="Line" box="818 670 1156 696">to to hall present to exhibited.</box>
            </node>
            <node label="Par" type="estimate" box="1247 698 1364 729" confidence="0.999">
              <box id="l54" label="Line" box="1247 698 1364 729">£40 to 60</box>
            </node>
            <node label="Par" type="lot" box="775 743 1154 770" confidence="0.993">
              <box id="l55" label="Line" box="775 743 1154 770">460. a with Dutch lid carved.</box>
            </node>
            <node label="Par" type="estimate" box="1218 778 1365 807" confidence="0.998">
              <box id="l56" label="Line" box="1218 778 1365 807">£550 to 820</box>
            </node>
            <node label="Par" type="heading" box="1001 844 1139 876" confidence="0.999">
              <box id="l57" label="Line" box="1001 844 1139 876">FURNITURE</box>
            </node>
            <node label="Par" type="lot" box="774 890 1343 993" confidence="1">
              <box id="l58" label="Line" box="774 890 1311 922">461. chest English early engraved of feet</box>
              <box id="l59" label="Line" box="818 926 1343 957">small gilt large gilt Dutch gilt century</box>
              <box id="l60" label="Line" box="820 962 1227 993">a panel painted restored large.</box>
            </node>
            <node label="Par" type="note" box="821 999 1301 1024" confidence="0.999">
              <box id="l61" label="Line" box="821 999 1301 1024">Provenance: at at lady the hall present of by.</box>
            </node>
            <node label="Par" type="estimate" box="1220 1028 1366 1059" confidence="1">
              <box id="l62" label="Line" box="1220 1028 1366 1059">£550 to 820</box>
            </node>
            <node label="Par" type="lot" box="776 1074 1334 1211" confidence="1">
              <box id="l63" label="Line" box="776 1074 1274 1100">462. pair silver feet chest small pair</box>
              <box id="l64" label="Line" box="819 1107 1334 1138">French engraved engraved restored Dutch</box>
              <box id="l65" label="Line" box="821 1145 1253 1175">manner feet mirror of feet carved</box>
              <box id="l66" label="Line" box="818 1180 936 1211">engraved.</box>
            </node>
            <node label="Par" type="estimate" box="1220 1218 1363 1250" confidence="1">
              <box id="l67" label="Line" box="1220 1218 1363 1250">£280 to 420</box>
            </node>
            <node label="Par" type="lot" box="773 1261 1318 1362" confidence="0.999">
              <box id="l68" label="Line" box="773 1261 1273 1287">463. a a silver with large brass brass</box>
              <box id="l69" label="Line" box="821 1295 1318 1327">painted signed mirror early the mirror</box>
              <box id="l70" label="Line" box="818 1332 911 1362">walnut.</box>
            </node>
            <node label="Par" type="estimate" box="1221 1372 1363 1398" confidence="1">
              <box id="l71" label="Line" box="1221 1372 1363 1398">£340 to 510</box>
            </node>
            <node label="Par" type="lot" box="776 1409 1318 1550" confidence="1">
              <box id="l72" label="Line" box="776 1409 1273 1442">464. restored a pair painted panel and</box>
              <box id="l73" label="Line" box="821 1447 1278 1479">century chest and gilt dated signed</box>
              <box id="l74" label="Line" box="820 1484 1318 1513">walnut English with mirror with silver</box>
              <box id="l75" label="Line" box="820 1524 1226 1550">lid painted brass a large feet.</box>
            </node>
            <node label="Par" type="note" box="818 1557 1303 1611" confidence="0.996">
              <box id="l76" label="Line" box="818 1557 1303 1581">Provenance: owner descent lady hall collection</box>
              <box id="l77" label="Line" box="821 1585 935 1611">present at.</box>
            </node>
            <node label="Par" type="estimate" box="1219 1616 1367 1645" confidence="1">
              <box id="l78" label="Line" box="1219 1616 1367 1645">£420 to 630</box>
            </node>
            <node label="Par" type="lot" box="774 1658 1320 1725" confidence="0.994">
              <box id="l79" label="Line" box="774 1658 1311 1688">465. gilt a walnut English of panel small</box>
              <box id="l80" label="Line" box="817 1696 1320 1725">late and carved painted Dutch oak the.</box>
            </node>
            <node label="Par" type="note" box="821 1730 1333 1783" confidence="0.984">
              <box id="l81" label="Line" box="821 1730 1333 1755">Provenance: collection present present the bought</box>
              <box id="l82" label="Line" box="822 1760 1312 1783">lady sale town owner lady present descent hall.</box>
            </node>
            <node label="Par" type="estimate" box="1221 1790 1365 1819" confidence="0.999">
              <box id="l83" label="Line" box="1221 1790 1365 1819">£660 to 990</box>
            </node>
          </node>
        </node>
        <node label="Par" type="page-number" box="731 2011 758 2038" confidence="0.996">
          <box id="l84" label="Line" box="731 2011 758 2038">30</box>
        </node>
      </node>
    </tree>
  </page>
</docgram>
