from pathlib import Path
from pkgutil import resolve_name

from bbmf.base.files import read_table
from bbmf.paper.study import Study
from bbmf.plots.style import save_figure
from bbmf.workflow.job import job

with job(snakemake):
    studies = [Study(*study) for study in snakemake.params.studies.items()]
    tables = [read_table(path, index=False) for path in snakemake.input.table]
    figure = resolve_name(snakemake.params.draw)(snakemake.params.title, *studies, *tables)
    save_figure(figure, Path(snakemake.output.png).with_suffix(""))
