namespace DslOpt.Studies;

/// <summary>Results that can be written as tables or as a page. Names stay plain text, and numbers are the same in every culture.</summary>
public abstract class Report
{
    private protected Report()
    {
    }

    /// <summary>The tables in GitHub's Markdown.</summary>
    public string ToMarkdown() => string.Join('\n', Tables().Select(TableText.Markdown));

    /// <summary>The tables as a LaTeX fragment that needs no package.</summary>
    public string ToLatex() => string.Join('\n', Tables().Select(TableText.Latex));

    /// <summary>One page with the tables and charts. It has no script and loads nothing.</summary>
    public abstract string ToHtml();

    /// <summary>The tables as aligned text.</summary>
    public override string ToString() => string.Join('\n', Tables().Select(TableText.Plain)).TrimEnd();

    internal abstract IEnumerable<Table> Tables();
}
