using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace DslOpt.Tables;

/// <summary>
/// Finds the formulas of an .xlsx file that no spreadsheet has worked out, as programs write them. The library shows them as empty
/// cells, or as the 0 that some programs put in their place.
/// </summary>
internal static class UnsavedFormulas
{
    private const int Letters = 26;

    /// <summary>Their rows and columns, from 0.</summary>
    public static HashSet<(int Row, int Column)> In(ZipArchive archive, string worksheet)
    {
        var book = ElementsOf(archive, "xl/workbook.xml");
        var link = Attribute(book.Find(element => element.Name.LocalName == "sheet" && Attribute(element, "name") == worksheet), "id");
        var target =
            Attribute(ElementsOf(archive, "xl/_rels/workbook.xml.rels").Find(element => Attribute(element, "Id") == link), "Target");
        if (target is null || Open(archive, target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } part)
        {
            return [];
        }

        using var reader = XmlReader.Create(part, new() { CloseInput = true });
        return Scan(reader, isZeroUnsaved: book.Exists(element => Attribute(element, "fullCalcOnLoad") is "1" or "true"));
    }

    private static HashSet<(int Row, int Column)> Scan(XmlReader reader, bool isZeroUnsaved)
    {
        var found = new HashSet<(int, int)>();
        var (row, column, isText) = (-1, -1, false);
        while (reader.Read())
        {
            switch (reader.NodeType == XmlNodeType.Element ? reader.LocalName : null)
            {
                case "row":
                    (row, column) = (int.TryParse(reader.GetAttribute("r"), out var number) ? number - 1 : row + 1, -1);
                    break;
                case "c":
                    column = reader.GetAttribute("r") is { } place ? ColumnOf(place) : column + 1;
                    isText = reader.GetAttribute("t") == "str";
                    break;
                case "f" when reader.Prefix != "xm":
                    found.Add((row, column));
                    break;
                case "v" when found.Contains((row, column)):
                    var value = !reader.IsEmptyElement && reader.Read() ? reader.Value : "";
                    if (isText || (value != "" && !(isZeroUnsaved && value == "0")))
                    {
                        found.Remove((row, column));
                    }

                    break;
            }
        }

        return found;
    }

    private static int ColumnOf(string place) =>
        place.TakeWhile(char.IsAsciiLetter).Aggregate(0, (sum, letter) => (sum * Letters) + letter - 'A' + 1) - 1;

    private static Stream? Open(ZipArchive archive, string name) =>
        archive.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase))?.Open();

    private static List<XElement> ElementsOf(ZipArchive archive, string name)
    {
        using var part = Open(archive, name);
        using var reader = part is null ? null : XmlReader.Create(part);
        return reader is null ? [] : [.. XDocument.Load(reader).Descendants()];
    }

    private static string? Attribute(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;
}
