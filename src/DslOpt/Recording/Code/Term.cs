using System.Globalization;
using System.Text;

namespace DslOpt.Recording;

/// <summary>One piece of lowered code, with its words read once.</summary>
internal sealed class Term
{
    private const int EscapeDigits = 4;

    private Term(TermKind kind, string[] words, Term[] parts)
    {
        Kind = kind;
        Words = words;
        Parts = parts;
        Number = words is [[>= '0' and <= '9', ..], ..] ? NumberAt(0) : -1;
        Constant = kind switch
        {
            TermKind.Number => ParseNumber(Enum.Parse<TypeCode>(words[0]), words[1]),
            TermKind.Text or TermKind.Unread => Value.Of(Unescape(words[0])),
            TermKind.Null => Value.Null,
            _ => default,
        };
        Type = kind switch
        {
            TermKind.Convert => Enum.Parse<TypeCode>(words[0]),
            TermKind.Library => Enum.Parse<TypeCode>(words[2]),
            _ => TypeCode.Empty,
        };
        Operators = kind == TermKind.Chain ? Array.ConvertAll(words, word => Enum.Parse<Operator>(word.TrimEnd('!'))) : [];
    }

    public TermKind Kind { get; }

    public string[] Words { get; }

    public Term[] Parts { get; }

    /// <summary>The first word, if it is a number.</summary>
    public int Number { get; }

    public Value Constant { get; }

    public TypeCode Type { get; }

    public Operator[] Operators { get; }

    /// <summary>Keeps its own stack, since terms nest as deep as the user's code does.</summary>
    public static Term Parse(string text)
    {
        var open = new Stack<(List<string> Words, List<Term> Parts)>();
        for (var at = 0; ; at++)
        {
            if (text[at] == '(')
            {
                open.Push(([], []));
            }
            else if (text[at] == ')')
            {
                var (words, parts) = open.Pop();
                var term = new Term(Enum.Parse<TermKind>(words[0]), [.. words[1..]], [.. parts]);
                if (open.Count == 0)
                {
                    return term;
                }

                open.Peek().Parts.Add(term);
            }
            else if (text[at] != ' ')
            {
                var length = text.AsSpan(at).IndexOfAny(" ()");
                open.Peek().Words.Add(text.Substring(at, length));
                at += length - 1;
            }
        }
    }

    public int NumberAt(int word) => int.Parse(Words[word], CultureInfo.InvariantCulture);

    private static Value ParseNumber(TypeCode type, string digits) => type switch
    {
        TypeCode.Double or TypeCode.Single => Value.Of(double.Parse(digits, CultureInfo.InvariantCulture), type),
        TypeCode.Decimal => Value.Of(decimal.Parse(digits, CultureInfo.InvariantCulture)),
        TypeCode.UInt64 => Value.Whole((long)ulong.Parse(digits, CultureInfo.InvariantCulture), type),
        _ => Value.Whole(long.Parse(digits, CultureInfo.InvariantCulture), type),
    };

    private static string Unescape(string word)
    {
        var text = new StringBuilder();
        for (var at = 1; at < word.Length; at++)
        {
            if (word[at] != '%')
            {
                text.Append(word[at]);
                continue;
            }

            text.Append((char)int.Parse(word.AsSpan(at + 1, EscapeDigits), NumberStyles.HexNumber, CultureInfo.InvariantCulture));
            at += EscapeDigits;
        }

        return text.ToString();
    }
}
