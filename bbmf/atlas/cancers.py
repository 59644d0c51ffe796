"""The cancers of the atlas, by TCGA's codes and by their plain names."""

import difflib
import re
from collections.abc import Iterable

from bbmf.base.errors import InputError

ALL = "all"
# The first name describes the cancer. A name that several share stands for all of them.
NAMES = {
    "ACC": ("adrenocortical", "adrenal"),
    "BLCA": ("bladder", "urothelial"),
    "BRCA": ("breast",),
    "CESC": ("cervix", "cervical"),
    "CHOL": ("bile duct", "cholangiocarcinoma"),
    "COAD": ("colon", "colorectal", "bowel"),
    "DLBC": ("large B-cell lymphoma", "lymphoma", "DLBCL"),
    "ESCA": ("oesophagus", "esophagus", "oesophageal", "esophageal"),
    "GBM": ("glioblastoma", "glioma", "brain"),
    "HNSC": ("head and neck",),
    "KICH": ("chromophobe kidney", "kidney", "renal"),
    "KIRC": ("clear-cell kidney", "kidney", "renal"),
    "KIRP": ("papillary kidney", "kidney", "renal"),
    "LAML": ("acute myeloid leukaemia", "AML", "leukaemia", "leukemia"),
    "LGG": ("lower-grade glioma", "glioma", "brain"),
    "LIHC": ("liver", "hepatocellular"),
    "LUAD": ("lung adenocarcinoma", "lung"),
    "LUSC": ("squamous lung", "lung"),
    "MESO": ("mesothelioma",),
    "MM": ("myeloma", "multiple myeloma"),
    "OV": ("ovary", "ovarian"),
    "PAAD": ("pancreas", "pancreatic"),
    "PCPG": ("phaeochromocytoma", "pheochromocytoma", "paraganglioma"),
    "PRAD": ("prostate",),
    "READ": ("rectum", "rectal", "colorectal", "bowel"),
    "SARC": ("sarcoma",),
    "SKCM": ("skin melanoma", "melanoma", "skin"),
    "STAD": ("stomach", "gastric"),
    "TGCT": ("testis", "testicular"),
    "THCA": ("thyroid",),
    "THYM": ("thymoma", "thymus"),
    "UCEC": ("endometrium", "endometrial", "uterus"),
    "UCS": ("uterine carcinosarcoma", "uterus"),
    "UVM": ("uveal melanoma", "uveal"),
}


def cancer_codes(given: str | Iterable[str]) -> list[str]:
    """The codes that names such as `breast`, `TCGA-LGG,GBM` or `all` stand for."""
    meanings: dict[str, set[str]] = {ALL: set(NAMES)}
    for code, names in NAMES.items():
        for name in (code, *names):
            meanings.setdefault(_key(name), set()).add(code)
    texts = [given] if isinstance(given, str) else given
    codes: set[str] = set()
    for name in ",".join(map(str, texts)).split(","):
        if _key(name) not in meanings:
            close = difflib.get_close_matches(_key(name), meanings, n=1, cutoff=0.75)
            guess = f" Did you mean {' or '.join(sorted(meanings[close[0]]))}?" if close else ""
            known = ", ".join(f"{code} ({names[0]})" for code, names in NAMES.items())
            raise InputError(
                f"The atlas has no cancer {name.strip()!r}.{guess} Give `{ALL}`, or the code or "
                f"name of one of these: {known}. `colorectal`, `glioma`, `kidney` and `lung` each "
                "stand for several."
            )
        codes |= meanings[_key(name)]
    return sorted(codes)


def _key(name: str) -> str:
    return re.sub(r"^tcga|(cancer|carcinoma|tumou?r)s?$", "", re.sub(r"[\W_]", "", name.lower()))
