"""The order in which ECMA-376 wants the children of the elements that the exports write. Office refuses any other."""

import io
import zipfile
from xml.etree import ElementTree

FILLS = "noFill|solidFill|gradFill|blipFill|pattFill|grpFill"
AXIS = (
    "axId scaling delete axPos majorGridlines minorGridlines title numFmt majorTickMark minorTickMark tickLblPos spPr "
    "txPr crossAx crosses|crossesAt "
)
LABEL = "numFmt spPr txPr dLblPos showLegendKey showVal showCatName showSerName showPercent showBubbleSize separator"
ORDERS = {
    "wordprocessingml/2006/main": {
        "body": "p|tbl sectPr",
        "p": "pPr r|fldSimple",
        "r": "rPr t|tab|br|drawing",
        "pPr": "pStyle keepNext keepLines pageBreakBefore framePr widowControl numPr suppressLineNumbers pBdr shd tabs "
        "spacing ind contextualSpacing jc outlineLvl rPr sectPr",
        "rPr": "rStyle rFonts b bCs i iCs caps smallCaps strike noProof color spacing w kern position sz szCs u lang",
        "tbl": "tblPr tblGrid tr",
        "tblPr": "tblStyle tblStyleRowBandSize tblStyleColBandSize tblW jc tblCellSpacing tblInd tblBorders shd "
        "tblLayout tblCellMar tblLook",
        "tblBorders": "top left bottom right insideH insideV",
        "tblCellMar": "top left bottom right",
        "tr": "trPr tc",
        "tc": "tcPr p",
        "tcPr": "tcW gridSpan vMerge tcBorders shd noWrap tcMar vAlign",
        "style": "name aliases basedOn next link autoRedefine hidden uiPriority semiHidden unhideWhenUsed qFormat "
        "locked rsid pPr rPr tblPr trPr tcPr tblStylePr",
        "tblStylePr": "pPr rPr tblPr trPr tcPr",
        "sectPr": "headerReference|footerReference type pgSz pgMar cols titlePg docGrid",
    },
    "drawingml/2006/main": {
        "p": "pPr r|br|fld endParaRPr",
        "r": "rPr t",
        "fld": "rPr pPr t",
        "pPr": "lnSpc spcBef spcAft buClr buFont buNone|buChar tabLst defRPr",
        "rPr": f"ln {FILLS} latin ea cs",
        "ln": f"{FILLS} prstDash round|bevel|miter headEnd tailEnd",
        "tbl": "tblPr tblGrid tr",
        "tc": "txBody tcPr",
    },
    "presentationml/2006/main": {
        "presentation": "sldMasterIdLst notesMasterIdLst sldIdLst sldSz notesSz defaultTextStyle extLst",
        "sp": "nvSpPr spPr style txBody",
        "spPr": f"xfrm custGeom|prstGeom {FILLS} ln effectLst",
    },
    "drawingml/2006/chart": {
        "chartSpace": "date1904 lang roundedCorners AlternateContent style chart spPr txPr externalData",
        "chart": "title autoTitleDeleted plotArea legend plotVisOnly dispBlanksAs showDLblsOverMax",
        "plotArea": "layout barChart|lineChart|scatterChart catAx|dateAx|valAx spPr",
        "barChart": "barDir grouping varyColors ser dLbls gapWidth overlap axId",
        "lineChart": "grouping varyColors ser dLbls marker smooth axId",
        "scatterChart": "scatterStyle varyColors ser dLbls axId",
        "ser": "idx order tx spPr invertIfNegative|marker dPt dLbls trendline errBars cat|xVal val|yVal smooth",
        "errBars": "errDir errBarType errValType noEndCap plus minus val spPr",
        "dLbls": f"dLbl {LABEL} showLeaderLines",
        "dLbl": f"idx layout tx {LABEL}",
        "legend": "legendPos legendEntry layout overlay spPr txPr",
        "scaling": "logBase orientation max min",
        "manualLayout": "layoutTarget xMode yMode wMode hMode x y w h",
        "valAx": AXIS + "crossBetween majorUnit minorUnit",
        "catAx": AXIS + "auto lblAlgn lblOffset tickLblSkip tickMarkSkip noMultiLvlLbl",
        "dateAx": AXIS + "auto lblOffset baseTimeUnit majorUnit majorTimeUnit",
    },
    "spreadsheetml/2006/main": {
        "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData mergeCells hyperlinks printOptions "
        "pageMargins pageSetup headerFooter drawing",
    },
}
PLACES = {
    f"{{http://schemas.openxmlformats.org/{space}}}{parent}": {
        name: place for place, choice in enumerate(order.split()) for name in choice.split("|")
    }
    for space, orders in ORDERS.items()
    for parent, order in orders.items()
}


def faults(content):
    """Each element whose children are out of order or have no place in it."""
    archive, found = zipfile.ZipFile(io.BytesIO(content)), set()
    for part in (name for name in archive.namelist() if name.endswith(".xml")):
        for element in ElementTree.fromstring(archive.read(part)).iter():
            if places := PLACES.get(element.tag):
                children = tuple(child.tag.partition("}")[2] for child in element)
                order = [places.get(child, -1) for child in children]
                if -1 in order or order != sorted(order):
                    found.add((element.tag, children))
    return found
