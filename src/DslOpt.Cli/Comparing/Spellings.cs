using System.Text;
using DslOpt.Tables;

namespace DslOpt.Cli.Comparing;

/// <summary>
/// Makes one name, the first met, of those that differ only in letter case, spacing or the Unicode form of their letters.
/// </summary>
internal sealed class Spellings
{
    private readonly Dictionary<string, string> known = new(StringComparer.OrdinalIgnoreCase);

    public string Of(string typed)
    {
        if (!known.TryGetValue(typed, out var name))
        {
            var tidy = string.Join(' ', CellText.Text(typed).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
            var plain = CellText.Composed(tidy, NormalizationForm.FormKC);
            known.TryAdd(plain, tidy);
            known[typed] = name = known[plain];
        }

        return name;
    }
}
