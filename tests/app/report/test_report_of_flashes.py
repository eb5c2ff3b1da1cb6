from made_up_flashes import SELECTION, flash_run
from pdfs import text_of

from eegsieve.app.report.document import pdf_of
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.views.report_contents import findings_of


def test_it_shows_waveforms_and_the_auc_and_names_its_method(qapp, tmp_path):
    runs = [flash_run()]
    comparison = compare_trials(cut(runs, SELECTION), Plan(("evoked",)))
    (path := tmp_path / "report.pdf").write_bytes(pdf_of(findings_of(runs, SELECTION, comparison))[0])
    text = text_of(path)
    assert f"evoked {comparison.results[0].scores.auc:.2f} " in text
    assert all(words in text for words in ("Waveforms", "clearest at Pz", "of evoked, trained afresh"))
    assert not any(words in text for words in ("Spectra", "Fisher", "of auto"))
