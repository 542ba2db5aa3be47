using System.Globalization;
using System.Text;

namespace DslOpt.Cli.Tables;

/// <summary>
/// Joins letters and the accents that follow them, as macOS saves them, into single characters. The tool runs without ICU, and
/// <see cref="string.Normalize()"/> does nothing there.
/// </summary>
internal static class Accents
{
    private const char FirstMark = '\u0300';

    // Hangul syllables are composed by arithmetic: section 3.12 of the Unicode standard.
    private const int FirstSyllable = 0xAC00, LastSyllable = 0xD7A3, FirstLead = 0x1100, FirstVowel = 0x1161, NoTail = 0x11A7;
    private const int Leads = 19, Vowels = 21, Tails = 28;

    private static readonly Lazy<Dictionary<(char Letter, char Mark), char>> Compositions = new(Load);

    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange(FirstMark, char.MaxValue))
        {
            return text;
        }

        var composed = new StringBuilder(text.Length);
        foreach (var next in text)
        {
            if (composed.Length > 0 && Joined(composed[^1], next) is { } joined)
            {
                composed[^1] = joined;
            }
            else
            {
                // The signs for ångström, ohm and kelvin are letters.
                composed.Append(next switch { '\u212B' => '\u00C5', '\u2126' => '\u03A9', '\u212A' => 'K', _ => next });
            }
        }

        return composed.ToString();
    }

    private static char? Joined(char letter, char mark)
    {
        if (letter - FirstLead is >= 0 and < Leads and var lead && mark - FirstVowel is >= 0 and < Vowels and var vowel)
        {
            return (char)(FirstSyllable + (((lead * Vowels) + vowel) * Tails));
        }

        var lacksTail = (int)letter is >= FirstSyllable and <= LastSyllable && (letter - FirstSyllable) % Tails == 0;
        if (lacksTail && mark - NoTail is > 0 and < Tails and var tail)
        {
            return (char)(letter + tail);
        }

        return Compositions.Value.TryGetValue((letter, mark), out var joined) ? joined : null;
    }

    private static Dictionary<(char, char), char> Load()
    {
        using var reader = new StreamReader(typeof(Accents).Assembly.GetManifestResourceStream("Compositions")!);
        var table = new Dictionary<(char, char), char>();
        while (reader.ReadLine() is { } line)
        {
            foreach (var pair in line.StartsWith('#') ? [] : line[5..].Chunk(2))
            {
                table[(pair[0], (char)int.Parse(line.AsSpan(0, 4), NumberStyles.HexNumber, CultureInfo.InvariantCulture))] = pair[1];
            }
        }

        return table;
    }
}
