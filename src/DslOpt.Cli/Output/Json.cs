using System.Text;
using System.Text.Json;

namespace DslOpt.Cli.Output;

/// <summary>What all the tool's JSON has in common.</summary>
internal static class Json
{
    public static string Document(Action<Utf8JsonWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    /// <summary>A number that is not finite is null.</summary>
    public static void WriteFinite(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number + 0);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    /// <summary>An object that holds one for each item, under its name.</summary>
    public static void WriteByName<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Func<T, string> nameOf, Action<T> write)
    {
        json.WriteStartObject(key);
        foreach (var item in items)
        {
            json.WriteStartObject(nameOf(item));
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    /// <summary>An array that holds an object for each item.</summary>
    public static void WriteList<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteNotes(this Utf8JsonWriter json, IEnumerable<string> notes)
    {
        json.WriteStartArray("notes");
        foreach (var note in notes)
        {
            json.WriteStringValue(note);
        }

        json.WriteEndArray();
    }
}
