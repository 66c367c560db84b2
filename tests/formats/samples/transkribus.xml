<?xml version="1.0" encoding="UTF-8"?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15" pcGtsId="pc1">
  <Metadata>
    <Creator>A test</Creator>
    <Created>2020-01-02T03:04:05</Created>
    <LastChange>2020-01-02T03:04:05</LastChange>
    <TranskribusMetadata docId="7" status="GT"/>
  </Metadata>
  <Page imageFilename="leaf.png" imageWidth="600" imageHeight="800">
    <PrintSpace><Coords points="0,0 600,0 600,800 0,800"/></PrintSpace>
    <ReadingOrder>
      <OrderedGroup id="g">
        <RegionRefIndexed index="2" regionRef="table"/>
        <RegionRefIndexed index="1" regionRef="body"/>
        <RegionRefIndexed index="0" regionRef="head"/>
      </OrderedGroup>
    </ReadingOrder>
    <Layers>
      <Layer id="layer" zIndex="0"><RegionRef regionRef="body"/><RegionRef regionRef="head"/></Layer>
    </Layers>
    <TextRegion id="body" type="paragraph" primaryLanguage="French" primaryScript="Latin" custom="readingOrder {index:1;}">
      <Coords points="50,100 550,100 550,180 50,180"/>
      <TextLine id="b" custom="readingOrder {index:0;} person {offset:0; length:4;}">
        <Coords points="50,100 550,100 550,120 50,120"/>
        <Baseline points="50,116 550,117"/>
        <Word id="w1"><Coords points="50,100 200,100 200,120 50,120"/><TextEquiv><Unicode>Zoé</Unicode></TextEquiv><TextStyle bold="true"/></Word>
        <Word id="w2"><Coords points="220,100 550,100 550,120 220,120"/><TextEquiv><Unicode>reads</Unicode></TextEquiv></Word>
      </TextLine>
      <TextLine id="c" custom="readingOrder {index:1;}">
        <Coords points="-2,130 550,130 550,150 -2,150"/>
        <Baseline points=""/>
        <TextEquiv index="2"><Unicode>fish 8 chips</Unicode></TextEquiv>
        <TextEquiv index="1"><Unicode>fish &amp; chips</Unicode></TextEquiv>
      </TextLine>
      <TextLine id="d" custom="readingOrder {index:2;}">
        <Baseline points="50,176 300,176"/>
        <TextEquiv><Unicode>at noon.</Unicode></TextEquiv>
      </TextLine>
      <TextEquiv><Unicode>Zoé reads
fish &amp; chips
at noon.</Unicode></TextEquiv>
      <TextStyle fontFamily="Garamond"/>
    </TextRegion>
    <TextRegion id="head" custom="readingOrder {index:0;} structure {type:heading;}">
      <Coords points="190,40 410,40 410,80 300,85 190,80"/>
      <TextLine id="a"><Coords points="200,50 400,50 400,70 200,70"/><TextEquiv><Unicode>Lunch</Unicode></TextEquiv></TextLine>
    </TextRegion>
    <TextRegion id="note" type="marginalia">
      <Coords points="560,100 595,100 595,140 560,140"/>
      <TextEquiv><Unicode>see
below</Unicode></TextEquiv>
    </TextRegion>
    <TableRegion id="table">
      <Coords points="50,300 550,300 550,330 50,330"/>
      <TableCell id="cell" row="0" col="1" rowSpan="1" colSpan="2" leftBorderVisible="true">
        <Coords points="50,300 550,300 550,330 50,330"/>
        <TextLine id="e"><Coords points="60,305 90,305 90,325 60,325"/><TextEquiv><Unicode>12</Unicode></TextEquiv></TextLine>
        <CornerPts>0 1 2 3</CornerPts>
      </TableCell>
    </TableRegion>
    <SeparatorRegion id="rule"><Coords points="50,250 550,252"/></SeparatorRegion>
  </Page>
</PcGts>
