using Handler = System.Runtime.CompilerServices.DefaultInterpolatedStringHandler;

namespace DslOpt.Recording.StandIns;

/// <summary>Interpolated strings. The handler keeps its text so far where it would keep a rented array.</summary>
internal static class Interpolation
{
    public static void Construct(ref Handler handler, int length, int holes) => Construct(ref handler, length, holes, null);

    public static void Construct(ref Handler handler, int _, int _1, IFormatProvider? provider)
    {
        TextOf(ref handler) = "";
        ProviderOf(ref handler) = provider;
    }

    public static void AppendLiteral(ref Handler handler, string text) => TextOf(ref handler) += text;

    public static void AppendFormatted<T>(ref Handler handler, T value) => AppendFormatted(ref handler, value, 0, null);

    public static void AppendFormatted<T>(ref Handler handler, T value, int width) => AppendFormatted(ref handler, value, width, null);

    public static void AppendFormatted<T>(ref Handler handler, T value, string? format) => AppendFormatted(ref handler, value, 0, format);

    public static void AppendFormatted<T>(ref Handler handler, T value, int width, string? format)
    {
        var text = typeof(T) == typeof(string) ? System.Runtime.CompilerServices.Unsafe.As<T, string?>(ref value)
            : value is IFormattable formattable ? formattable.ToString(format, ProviderOf(ref handler))
            : value?.ToString();
        TextOf(ref handler) += width == 0 ? text : width > 0 ? (text + "").PadLeft(width) : (text + "").PadRight(-width);
    }

    public static string ToStringAndClear(ref Handler handler) => TextOf(ref handler);

    private static ref string TextOf(ref Handler handler) => ref Machine.Field<string>(ref handler, "_arrayToReturnToPool");

    private static ref IFormatProvider? ProviderOf(ref Handler handler) =>
        ref Machine.Field<IFormatProvider?>(ref handler, "_provider");
}
