using System.Globalization;

namespace DslOpt.Suites.Cec;

/// <summary>Reads the organisers' files. Encoding marks, line ends, blank lines and the kind of white space make no difference.</summary>
internal static class DataFiles
{
    private const int ShiftWidth = 100;
    private const int CompositionSets = 10;

    // The largest real file has 2.5 MB, or twice that as UTF-16.
    private const long MostBytes = 32 << 20;
    private const int LongestQuote = 40;

    public static Placement[] Read(Recipe recipe, int dimension, string folder)
    {
        var (k, sets) = (recipe.Number, recipe.IsComposition ? CompositionSets : 1);
        var shifts = ReadRows(Find(folder, $"shift_data_{k}.txt"), sets, ShiftWidth);
        var matrices = recipe.IsRotated ? ReadRows(Find(folder, $"M_{k}_D{dimension}.txt"), sets * dimension, dimension) : null;
        var orders = recipe.IsShuffled ? ReadOrders(Find(folder, $"shuffle_data_{k}_D{dimension}.txt"), sets, dimension) : null;
        return
        [
            .. recipe.Ingredients.Select((_, c) => new Placement(
                shifts[c].Values[..dimension],
                matrices?.GetRange(c * dimension, dimension).Select(row => row.Values).ToArray(),
                orders?[c])),
        ];
    }

    private static string Find(string folder, string name)
    {
        var path = Path.Combine(folder, name);
        var inAnyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        return File.Exists(path) ? path
            : !Directory.Exists(folder)
                ? throw new FileNotFoundException($"{name} is missing, because the CEC 2017 data folder '{folder}' does not exist.", path)
            : Directory.EnumerateFiles(folder, name, inAnyCase).FirstOrDefault()
                ?? throw new FileNotFoundException($"{name} is missing from the CEC 2017 data folder '{folder}'.", path);
    }

    private static int[][] ReadOrders(string path, int sets, int dimension)
    {
        var (line, values) = ReadRows(path, 1, sets * dimension)[0];
        return [.. values.Chunk(dimension)
            .Select(order => order.Order().SequenceEqual(Enumerable.Range(1, dimension).Select(place => (double)place))
            ? Array.ConvertAll(order, place => (int)place - 1)
            : throw Fault(path, line, $"the numbers are not a permutation of 1 to {dimension}"))];
    }

    private static List<(int Line, double[] Values)> ReadRows(string path, int count, int width)
    {
        if (new FileInfo(path).Length > MostBytes)
        {
            throw Fault(path, 1, $"the file has more than {MostBytes >> 20} MB, so it is not one of the organisers'");
        }

        var (rows, line) = (new List<(int, double[])>(count), 0);
        foreach (var text in File.ReadLines(path))
        {
            line++;
            var words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0)
            {
                continue;
            }

            var values = Array.ConvertAll(words, word => Parse(word, path, line));
            rows.Add(
                rows.Count == count ? throw Fault(path, line, $"there is more data after the {count} lines expected")
                : values.Length != width ? throw Fault(path, line, $"there are {values.Length} numbers where {width} are expected")
                : (line, values));
        }

        return rows.Count == count ? rows : throw Fault(path, line + 1, $"the file ends after {rows.Count} of {count} lines of numbers");
    }

    private static double Parse(string word, string path, int line) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Fault(path, line, $"'{string.Concat(word.Take(LongestQuote).Select(c => char.IsControl(c) ? '?' : c))}' is not a "
                + "finite number with a decimal point");

    private static InvalidDataException Fault(string path, int line, string cause) => new($"{path}, line {line}: {cause}.");
}
