using OxyPlot;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>Ranges of values, shaded from light to dark so that they can be told apart in grey print too.</summary>
/// <param name="edges">Ascending, from the least value to the greatest.</param>
internal sealed class Bands(double[] edges)
{
    private const int LeastDigits = 3, MostDigits = 10;

    private static readonly OxyColor Lightest = OxyColor.FromRgb(238, 245, 251), Darkest = OxyColor.FromRgb(23, 86, 140);

    /// <summary>The edges between bands.</summary>
    public double[] Levels => edges.Length > 2 ? edges[1..^1] : [];

    public List<Key> Keys
    {
        get
        {
            var digits = Enumerable.Range(LeastDigits, MostDigits - LeastDigits)
                .FirstOrDefault(count => edges.DistinctBy(edge => Rounded(edge, count)).Count() == edges.Length, MostDigits);
            string Text(int edge) => Number(Rounded(edges[edge], digits), $"G{Math.Max(digits, 7)}");

            return [.. Enumerable.Range(0, Count).Select(band =>
                new Key(edges.Length == 1 ? Text(0) : $"{Text(band)} to {Text(band + 1)}", ShadeOf(band)))];
        }
    }

    private int Count => Math.Max(1, edges.Length - 1);

    public OxyColor ColourOf(double value) =>
        double.IsFinite(value) ? ShadeOf(Math.Clamp(edges.Count(edge => edge <= value) - 1, 0, Count - 1)) : OxyColors.White;

    private OxyColor ShadeOf(int band) => OxyColor.Interpolate(Lightest, Darkest, Count == 1 ? 0.5 : band / (Count - 1.0));
}

/// <summary>A patch of colour and what it means.</summary>
internal sealed record Key(string Text, OxyColor Colour);
