<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v2#">
  <Description>
    <MeasurementUnit>mm10</MeasurementUnit>
    <sourceImageInformation><fileName>leaf.png</fileName></sourceImageInformation>
  </Description>
  <Styles><TextStyle ID="big" FONTSIZE="14" FONTFAMILY="Garamond" FONTSTYLE="bold"/></Styles>
  <Layout>
    <Page ID="p1" PHYSICAL_IMG_NR="9" WIDTH="600" HEIGHT="800">
      <TopMargin HPOS="0" VPOS="0" WIDTH="600" HEIGHT="80">
        <TextBlock ID="head" HPOS="200" VPOS="50" WIDTH="200" HEIGHT="20" STYLEREFS="big" IDNEXT="body">
          <TextLine ID="a" HPOS="200" VPOS="50" WIDTH="200" HEIGHT="20"><String CONTENT="Lunch" HPOS="200" VPOS="50" WIDTH="200" HEIGHT="20"/></TextLine>
        </TextBlock>
      </TopMargin>
      <PrintSpace HPOS="50" VPOS="100" WIDTH="500" HEIGHT="600">
        <ComposedBlock ID="table" TYPE="table" HPOS="50" VPOS="300" WIDTH="500" HEIGHT="30">
          <TextBlock ID="cell" HPOS="50" VPOS="300" WIDTH="500" HEIGHT="30">
            <TextLine ID="e" HPOS="60" VPOS="305" WIDTH="30" HEIGHT="20"><String CONTENT="12" HPOS="60" VPOS="305" WIDTH="30" HEIGHT="20"/></TextLine>
          </TextBlock>
        </ComposedBlock>
        <ComposedBlock ID="wrapper" HPOS="50" VPOS="100" WIDTH="500" HEIGHT="80">
          <TextBlock ID="body" HPOS="50" VPOS="100" WIDTH="500" HEIGHT="80" language="fr" IDNEXT="cell">
            <TextLine ID="b" HPOS="50" VPOS="100" WIDTH="500" HEIGHT="20" BASELINE="116">
              <String ID="w1" CONTENT="Zoé" STYLE="italics" WC="0.9" HPOS="50" VPOS="100" WIDTH="150" HEIGHT="20"/><SP/>
              <String ID="w2" CONTENT="re" SUBS_TYPE="HypPart1" SUBS_CONTENT="reads" HPOS="220" VPOS="100" WIDTH="320" HEIGHT="20"/><HYP CONTENT="-"/>
            </TextLine>
            <TextLine ID="c" HPOS="220" VPOS="130" WIDTH="330" HEIGHT="20">
              <String CONTENT="ads" SUBS_TYPE="HypPart2" SUBS_CONTENT="reads" HPOS="50" VPOS="130" WIDTH="150" HEIGHT="20"/>
              <String CONTENT="on" HPOS="220" VPOS="130" WIDTH="330" HEIGHT="20"/>
            </TextLine>
            <TextLine ID="d" HPOS="50" VPOS="160" WIDTH="250.5" HEIGHT="20"><String CONTENT="at noon."/></TextLine>
          </TextBlock>
        </ComposedBlock>
        <GraphicalElement ID="rule" HPOS="50" VPOS="250" WIDTH="500" HEIGHT="2"/>
      </PrintSpace>
    </Page>
    <Page ID="p2" PHYSICAL_IMG_NR="10" WIDTH="600" HEIGHT="800">
      <PrintSpace>
        <TextBlock ID="last"><TextLine><String CONTENT="End" HPOS="5" VPOS="6" WIDTH="30" HEIGHT="10"/></TextLine></TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
