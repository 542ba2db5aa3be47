using OxyPlot;

namespace DslOpt.Studies;

/// <summary>Colours by number. After ten they repeat, with dashes.</summary>
internal static class Palette
{
    public const int Grey = -1;

    private static readonly string[] Colours =
        ["#1f6fb2", "#e07b00", "#1a9262", "#c8323c", "#8256b8", "#8a5a3c", "#d85fae", "#17a9bd", "#9a9a10", "#30363f"];

    public static string Hex(int colour) => colour == Grey ? "#a4acb8" : Colours[colour % Colours.Length];

    public static OxyColor Of(int colour) => OxyColor.Parse(Hex(colour));

    public static bool IsDashed(int colour) => colour == Grey || colour / Colours.Length % 2 == 1;
}
