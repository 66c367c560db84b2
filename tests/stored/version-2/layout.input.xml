<?xml version="1.0" encoding="UTF-8"?>
<docgram version="1">
  <page number="1" width="1500" height="2100">
    <box id="l0.0.0" label="Line" box="140 100 900 124">grove juniper isle fjord birch ember</box>
    <box id="l0.0.1" label="Line" box="100 130 900 154">juniper birch delta juniper ember cedar</box>
    <box id="l0.0.2" label="Line" box="100 160 900 184">delta juniper delta ember grove isle</box>
    <box id="l0.0.3" label="Line" box="100 190 750 214">ember amber fjord amber amber birch</box>
    <box id="l0.1.0" label="Line" box="140 220 900 244">heath delta cedar grove juniper cedar</box>
    <box id="l0.1.1" label="Line" box="100 250 900 274">cedar isle fjord amber heath grove</box>
    <box id="l0.1.2" label="Line" box="100 280 900 304">cedar grove delta heath juniper juniper</box>
    <box id="l0.1.3" label="Line" box="100 310 750 334">cedar isle birch ember heath birch</box>
    <box id="l0.2.0" label="Line" box="140 340 900 364">juniper fjord delta birch grove fjord</box>
    <box id="l0.2.1" label="Line" box="100 370 750 394">ember juniper isle birch isle amber</box>
    <box id="l1.0.0" label="Line" box="140 445 600 469">fjord heath amber grove birch ember</box>
    <box id="l1.0.1" label="Line" box="100 475 600 499">delta amber heath amber cedar amber</box>
    <box id="l1.0.2" label="Line" box="100 505 450 529">grove delta amber amber cedar fjord</box>
    <box id="l1.1.0" label="Line" box="140 535 600 559">birch juniper heath isle isle isle</box>
    <box id="l1.1.1" label="Line" box="100 565 450 589">ember birch amber cedar isle amber</box>
    <box id="l1.2.0" label="Line" box="140 595 600 619">fjord isle grove ember amber birch</box>
    <box id="l1.2.1" label="Line" box="100 625 450 649">grove ember isle juniper cedar delta</box>
    <box id="l1.3.0" label="Line" box="140 655 600 679">birch heath amber amber delta heath</box>
    <box id="l1.3.1" label="Line" box="100 685 600 709">cedar juniper juniper isle amber ember</box>
    <box id="l1.3.2" label="Line" box="100 715 450 739">juniper amber heath amber heath grove</box>
    <box id="l2.0.0" label="Line" box="140 790 600 814">cedar grove juniper amber juniper cedar</box>
    <box id="l2.0.1" label="Line" box="100 820 450 844">cedar juniper grove amber isle heath</box>
    <box id="l3.0.0" label="Line" box="140 895 600 919">birch grove isle fjord delta amber</box>
    <box id="l3.0.1" label="Line" box="100 925 600 949">heath ember fjord ember cedar cedar</box>
    <box id="l3.0.2" label="Line" box="100 955 600 979">ember isle delta grove delta juniper</box>
    <box id="l3.0.3" label="Line" box="100 985 450 1009">heath delta heath ember fjord cedar</box>
    <box id="l4.0.0" label="Line" box="140 1060 900 1084">delta fjord amber ember ember juniper</box>
    <box id="l4.0.1" label="Line" box="100 1090 900 1114">juniper grove isle juniper fjord grove</box>
    <box id="l4.0.2" label="Line" box="100 1120 900 1144">juniper grove heath grove cedar heath</box>
    <box id="l4.0.3" label="Line" box="100 1150 750 1174">ember heath cedar birch isle delta</box>
    <box id="l4.1.0" label="Line" box="140 1180 900 1204">juniper birch heath heath grove juniper</box>
    <box id="l4.1.1" label="Line" box="100 1210 900 1234">birch cedar amber birch delta fjord</box>
    <box id="l4.1.2" label="Line" box="100 1240 900 1264">heath isle grove juniper birch cedar</box>
    <box id="l4.1.3" label="Line" box="100 1270 750 1294">amber grove amber heath delta cedar</box>
    <box id="l5.0.0" label="Line" box="140 1345 600 1369">cedar amber delta amber amber amber</box>
    <box id="l5.0.1" label="Line" box="100 1375 450 1399">ember heath fjord grove grove birch</box>
    <box id="l6.0.0" label="Line" box="140 1450 600 1474">ember grove heath ember birch birch</box>
    <box id="l6.0.1" label="Line" box="100 1480 450 1504">cedar birch ember amber heath heath</box>
    <box id="l6.1.0" label="Line" box="140 1510 600 1534">fjord heath heath isle cedar delta</box>
    <box id="l6.1.1" label="Line" box="100 1540 600 1564">juniper fjord juniper isle amber fjord</box>
    <box id="l6.1.2" label="Line" box="100 1570 600 1594">heath juniper fjord delta cedar amber</box>
    <box id="l6.1.3" label="Line" box="100 1600 450 1624">isle birch fjord isle heath fjord</box>
    <box id="l6.2.0" label="Line" box="140 1630 600 1654">fjord fjord amber isle isle fjord</box>
    <box id="l6.2.1" label="Line" box="100 1660 450 1684">amber birch isle grove ember juniper</box>
    <box id="l6.3.0" label="Line" box="140 1690 600 1714">heath birch birch isle ember fjord</box>
    <box id="l6.3.1" label="Line" box="100 1720 450 1744">heath cedar cedar cedar cedar amber</box>
  </page>
</docgram>
