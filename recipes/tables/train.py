"""Trains the shipped table model. Usage: train.py SHARED GENERATED MODEL"""

import logging
import sys
from pathlib import Path

from docgram.engine.learning.model_file import write_model
from docgram.tasks.table.training import train_tables
from examples import generated, real

CREDITS = [
    "Tables generated with Chromium, pdfLaTeX and LibreOffice",
    "Tagged test files of xberg, PDF-Accessibility-Benchmark, docxide-pdf, olmOCR, Docling, pdfplumber and"
    " tabula-java, and the PDF Association's PDF/UA reference suite",
    "As pages without tables: samples of DocBank (Li et al., 2020), examples of HRDoc (Ma et al., AAAI 2023),"
    " OCR-D's gt_structure_text (CC BY-SA 4.0), ground truth of the ULB Sachsen-Anhalt (CC BY-SA 4.0) and"
    " reichsanzeiger-gt (Mannheim University Library)",
]

if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    shared, folder, output = map(Path, sys.argv[1:])
    examples = [example for path in sorted(folder.glob("*.pdf")) for example in generated(path)]
    examples += real(shared / "data")
    write_model(
        train_tables(examples).as_file({"pages": len(examples), "seed": 0, "credits": CREDITS}), output
    )
