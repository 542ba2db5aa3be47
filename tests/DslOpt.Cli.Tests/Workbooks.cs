using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace DslOpt.Cli.Tests;

/// <summary>Writes the least that makes an .xlsx file, by ECMA-376.</summary>
internal static class Workbooks
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <param name="path">The file.</param>
    /// <param name="sheets">Each with its lines of cells between bars. A cell that starts with # is an error, one with = a formula that has
    /// no value, one that ends with % or d a number shown as a percentage or a date, and a ^ is merged with the cell above.</param>
    public static string Save(string path, params (string Name, string Cells)[] sheets)
    {
        File.Delete(path);
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, string xml)
        {
            using var writer = new StreamWriter(archive.CreateEntry(name).Open());
            writer.Write(xml);
        }

        string Links(IEnumerable<string> links) =>
            $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{string.Concat(links)}</Relationships>";
        var list = sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>");
        Add("_rels/.rels", Links([$"<Relationship Id='w' Type='{Relations}/officeDocument' Target='xl/workbook.xml'/>"]));
        Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{string.Concat(list)}</sheets></workbook>");
        Add(
            "xl/_rels/workbook.xml.rels",
            Links(sheets.Select((_, i) => $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/{i}.xml'/>")
                .Append($"<Relationship Id='f' Type='{Relations}/styles' Target='styles.xml'/>")));
        Add("xl/styles.xml",
            $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='9'/><xf numFmtId='22'/></cellXfs></styleSheet>");
        foreach (var (i, sheet) in sheets.Index())
        {
            var rows = sheet.Cells.Split('\n').Select((line, row) =>
                $"<row r='{row + 1}'>{string.Concat(line.Split('|').Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{row + 1}")))}</row>");
            var merges = from line in sheet.Cells.Split('\n').Index()
                         from cell in line.Item.Split('|').Index()
                         where cell.Item == "^"
                         select $"<mergeCell ref='{(char)('A' + cell.Index)}{line.Index}:{(char)('A' + cell.Index)}{line.Index + 1}'/>";
            Add(
                $"xl/worksheets/{i}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData>"
                    + $"<mergeCells>{string.Concat(merges)}</mergeCells></worksheet>");
        }

        return path;
    }

    private static string Cell(string text, string place) => text switch
    {
        "" or "^" => "",
        ['=', .. var formula] => $"<c r='{place}'><f>{formula}</f><v/></c>",
        [>= '0' and <= '9', .., '%' or 'd'] => $"<c r='{place}' s='{(text[^1] == '%' ? 1 : 2)}'><v>{text[..^1]}</v></c>",
        ['#', ..] => $"<c r='{place}' t='e'><v>{text}</v></c>",
        _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) => $"<c r='{place}'><v>{text}</v></c>",
        _ => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
    };
}
