using DslOpt.Exploring;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace DslOpt.Studies;

/// <summary>An exploration's map: bands and contours of the objective, the limits, and the optimum.</summary>
internal sealed class MapChart(ExplorationMap map)
{
    private const int Width = 700, Height = 480, BandCount = 8;

    /// <summary>A step of the grid is painted as so many cells, which makes the edges smooth.</summary>
    private const int CellsPerStep = 5;

    // Numbers in the palette. The limits take the colours from the first on, of which six differ from the others and from the bands.
    private const int FirstLimitColour = 1, MostNamedLimits = 6, ContourColour = 9;

    private static readonly OxyColor Infeasible = OxyColor.FromRgb(205, 205, 205), Optimum = OxyColor.FromRgb(255, 214, 0);

    private readonly Side across = new(map.Across), up = new(map.Up);

    /// <param name="page">Gets the section.</param>
    /// <param name="objective">Its name.</param>
    /// <param name="best">Its value at the optimum, or null if the map goes through the instance's own values.</param>
    public void AddTo(HtmlPage page, string objective, double? best)
    {
        var model = Charts.Frame(up.LabelRoom, across.Axis(AxisPosition.Bottom), up.Axis(AxisPosition.Left));
        var finite = map.Rows.SelectMany(row => row).Where(response => double.IsFinite(response.Objective)).ToList();
        var feasible = finite.FindAll(response => Holds(k => response.Margins[k]));
        var bands = Quantiles(feasible.Count > BandCount ? feasible : finite, best);
        Maps.Paint(model, across.Edges, up.Edges, (i, j) => ColourAt(across.Middles[i], up.Middles[j], bands));
        var limits = across.IsReal && up.IsReal ? AddLines(model, bands) : [];
        model.Series.Add(new ScatterSeries
        {
            MarkerType = MarkerType.Diamond,
            MarkerSize = 7,
            MarkerFill = Optimum,
            MarkerStroke = OxyColors.Black,
            Points = { new(across.PlaceOf(map.Across.Value), up.PlaceOf(map.Up.Value)) },
        });
        var centre = best is null ? "the instance's own values" : "the optimum";
        var ofEqualities = map.Limits.Exists(limit => limit.IsEquality) ? " An equality holds only on its line." : "";
        var ofRoom = feasible.Count == 0 ? " So held, they leave these two no room: no design of the grid is feasible." : "";
        page.Heading("Map").Note($"Any other variables are as in {centre}.{ofRoom} Shades are ranges of {objective}.{ofEqualities}");
        List<Key> keys = map.Limits.Count > 0 ? [.. bands.Keys, new("not feasible", Infeasible)] : bands.Keys;
        var figure = new Figure($"{objective} over {map.Across.Name} and {map.Up.Name}", Charts.Svg(model, Width, Height));
        page.Legend(limits).Figures([figure with { Keys = [.. keys, new(centre, Optimum)] }], columns: 1);
    }

    /// <summary>Each band covers the same share of the designs, so the region near the optimum is not one flat colour.</summary>
    private static Bands Quantiles(List<Response> responses, double? best)
    {
        var values = responses.Select(response => response.Objective);
        double[] sorted = [.. (best is { } optimum ? values.Append(optimum) : values).DefaultIfEmpty().Order()];
        return new([.. Enumerable.Range(0, BandCount + 1).Select(band => sorted[band * (sorted.Length - 1) / BandCount]).Distinct()]);
    }

    /// <summary>The contours of the objective, and the line of each limit.</summary>
    /// <returns>The names and the colours of those limits that the map crosses.</returns>
    private List<(string, int)> AddLines(PlotModel model, Bands bands)
    {
        var limits = new List<(string, int)>();
        AddContours(model, response => response.Objective, bands.Levels, ContourColour, width: 0.5);
        foreach (var (k, (name, _)) in map.Limits.Index())
        {
            var colour = FirstLimitColour + Math.Min(limits.Count, MostNamedLimits);
            if (AddContours(model, response => response.Margins[k], [0], colour, width: 2.2) && limits.Count <= MostNamedLimits)
            {
                limits.Add((limits.Count < MostNamedLimits ? name : "other limits", colour));
            }
        }

        return limits;
    }

    private bool Holds(Func<int, double> marginOf) => map.Limits.Index().All(limit => limit.Item.IsEquality || marginOf(limit.Index) >= 0);

    private OxyColor ColourAt(double column, double row, Bands bands) =>
        Holds(k => Between(column, row, response => response.Margins[k]))
            ? bands.ColourOf(Between(column, row, response => response.Objective))
            : Infeasible;

    private double Between(double column, double row, Func<Response, double> read) =>
        Interpolate(row, j => Interpolate(column, i => read(map.Rows[j][i])));

    private static double Interpolate(double place, Func<int, double> valueAt) =>
        double.IsInteger(place) ? valueAt((int)place) : double.Lerp(valueAt((int)place), valueAt((int)place + 1), place % 1);

    private bool AddContours(PlotModel model, Func<Response, double> read, double[] levels, int colour, double width)
    {
        var values = new double[across.Places.Length, up.Places.Length];
        foreach (var (j, row) in map.Rows.Index())
        {
            foreach (var (i, response) in row.Index())
            {
                values[i, j] = read(response);
            }
        }

        return levels.Length > 0 && Maps.AddContours(model, across.Places, up.Places, values, levels, colour, width);
    }

    /// <summary>One variable of the map. A real one is interpolated, and a discrete one has a cell for each value.</summary>
    private sealed class Side
    {
        private const int LongestName = 14, MostNamesAcross = 6, MostNamesUp = 24;

        private readonly MapAxis variable;
        private readonly ChartScale scale;

        public Side(MapAxis variable)
        {
            this.variable = variable;
            scale = new ChartScale(variable.Values, variable.Axis.IsLog ? Spacing.Logarithmic : Spacing.Linear);
            Places = [.. variable.Values.Select(PlaceOf)];
            var last = Places.Length - 1;
            if (IsReal)
            {
                Middles = [.. Enumerable.Range(0, last * CellsPerStep).Select(cell => (cell + 0.5) / CellsPerStep)];
                var edges = Enumerable.Range(0, Middles.Length + 1).Select(edge => (double)edge / CellsPerStep);
                Edges = [.. edges.Select(edge => Interpolate(edge, i => Places[i]))];
                return;
            }

            Middles = [.. Enumerable.Range(0, Places.Length).Select(cell => (double)cell)];
            double[] inner = [.. Places.Zip(Places.Skip(1), (first, second) => (first + second) / 2)];
            Edges = last == 0 ? [Places[0] - 0.5, Places[0] + 0.5] : [(2 * Places[0]) - inner[0], .. inner, (2 * Places[^1]) - inner[^1]];
        }

        public bool IsReal => !variable.Axis.IsDiscrete && Places.Length > 1;

        /// <summary>Where the grid's values are on the chart.</summary>
        public double[] Places { get; }

        /// <summary>Where the cells' edges are on the chart.</summary>
        public double[] Edges { get; }

        /// <summary>Where the cells' middles are, counted in steps of the grid.</summary>
        public double[] Middles { get; }

        public double LabelRoom => 36 + (Charts.Letter * (variable.Axis.IsChoice ? LongestName : scale.LabelLength));

        /// <summary>A choice that is not on the grid is put at its nearest neighbour.</summary>
        public double PlaceOf(double value) => variable.Axis.IsChoice
            ? variable.Values.Select(variable.Axis.CoordinateOf).Index()
                .MinBy(each => Math.Abs(each.Item - variable.Axis.CoordinateOf(value))).Index
            : scale.Map(value);

        public Axis Axis(AxisPosition position)
        {
            var title = Charts.Shorten(ResultPage.Titled(variable));
            if (!variable.Axis.IsChoice)
            {
                var axis = scale.Axis(position, title);
                (axis.Minimum, axis.Maximum) = (Math.Min(axis.Minimum, Edges[0]), Math.Max(axis.Maximum, Edges[^1]));
                return axis;
            }

            string[] texts = [.. variable.Values.Select(value => Charts.Shorten(variable.Axis.NameOf(value)!, LongestName))];
            var names = Charts.Names(position, texts);
            names.MajorStep = 1 + ((texts.Length - 1) / (position == AxisPosition.Bottom ? MostNamesAcross : MostNamesUp));
            names.Title = title;
            return names;
        }
    }
}
