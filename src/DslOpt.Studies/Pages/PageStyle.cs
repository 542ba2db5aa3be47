namespace DslOpt.Studies;

/// <summary>The look of every page, on a screen and on A4.</summary>
internal static class PageStyle
{
    public const string Sheet = """
        body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #1d2430; background: #fff; overflow-wrap: break-word; }
        body { max-width: 1180px; margin: 0 auto; padding: 12px 24px 48px; print-color-adjust: exact; }
        h1 { font-size: 1.75em; margin: 16px 0 4px; }
        h2 { font-size: 1.2em; margin: 1.5em 0 8px; padding-top: 0.7em; border-top: 1px solid #d9dee6; }
        p, ul { margin: 6px 0; }
        .verdict { padding: 8px 12px; font-weight: 700; background: #e9f5ec; border-left: 4px solid #1a9262; }
        .verdict.bad { background: #fbecec; border-color: #c8323c; }
        .note, figcaption { color: #566072; font-size: 0.87em; }
        .scroll { overflow-x: auto; }
        table { border-collapse: collapse; font-size: 0.9em; font-variant-numeric: tabular-nums; }
        th, td { padding: 0.3em 0.65em; text-align: left; border-bottom: 1px solid #e8ebf0; }
        th { background: #f3f5f8; vertical-align: bottom; }
        .right { text-align: right; }
        td.short { white-space: nowrap; }
        .long { overflow-wrap: anywhere; min-width: 9em; }
        small { display: block; min-width: 11em; max-width: 32em; color: #566072; white-space: normal; overflow-wrap: anywhere; }
        td.best { font-weight: 700; background: #e9f5ec; }
        .bar { position: relative; width: 180px; height: 8px; margin: 0 6px; background: #d9dee6; }
        .bar i { position: absolute; top: -2px; width: 12px; height: 12px; margin-left: -6px; border-radius: 6px; background: #1f6fb2; }
        .bar b { display: block; height: 100%; background: #1f6fb2; }
        .bar .Full { background: #e07b00; }
        .bar .Bad { background: #c8323c; }
        dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: 2px 18px; margin: 8px 0; font-size: 0.9em; }
        dt { color: #566072; overflow-wrap: anywhere; }
        dd { margin: 0; overflow-wrap: anywhere; }
        .figures { display: flex; flex-wrap: wrap; gap: 12px 20px; margin-top: 12px; }
        figure { margin: 0; max-width: 100%; }
        .of1 figure { width: 700px; }
        .of2 figure { width: 560px; }
        .of3 figure { width: 370px; }
        img { display: block; max-width: 100%; }
        .legend, .keys { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-top: 10px; font-size: 0.9em; overflow-wrap: anywhere; }
        .legend i { display: inline-block; width: 24px; margin-right: 6px; vertical-align: middle; border-top-width: 3px; }
        .keys { margin-top: 0; font-size: 0.8em; }
        .keys i { display: inline-block; width: 1em; height: 1em; margin-right: 5px; vertical-align: middle; border: 1px solid #a4acb8; }
        .signatures div { display: grid; grid-template-columns: 2fr 2fr 1fr; gap: 0 24px; max-width: 720px; }
        .signatures span { margin-top: 3.4em; border-top: 1px solid #1d2430; color: #566072; font-size: 0.87em; }
        @page { size: A4; margin: 15mm 14mm; @bottom-right { content: counter(page) " of " counter(pages); font: 8pt Arial, sans-serif; } }
        @media print {
          body { font-size: 9.5pt; padding: 0; }
          h2, .legend, h2 + .note:has(+ .legend) { break-after: avoid; }
          figure, tr, dl, .signatures { break-inside: avoid; }
          .scroll { overflow-x: visible; }
          th, td { padding: 0.25em 0.45em; }
          .bar { width: 70px; }
          .figures { display: block; }
          figure { display: inline-block; vertical-align: top; margin-bottom: 8px; }
          .of2 figure { width: 49.5%; }
          .of3 figure { width: 32.9%; }
        }
        """;
}
