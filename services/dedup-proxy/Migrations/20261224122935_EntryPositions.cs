using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.DedupProxy.Migrations
{
    /// <inheritdoc />
    public partial class EntryPositions : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "hidden_at",
                table: "seen_entries",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_only_streamed",
                table: "seen_entries",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "position",
                table: "seen_entries",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<long>(
                name: "reader_id",
                table: "seen_entries",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateIndex(
                name: "ix_seen_entries_reader_id_hidden_at",
                table: "seen_entries",
                columns: new[] { "reader_id", "hidden_at" },
                filter: "hidden_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_seen_entries_reader_id_position",
                table: "seen_entries",
                columns: new[] { "reader_id", "position" },
                filter: "position IS NOT NULL AND NOT is_only_streamed");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_seen_entries_reader_id_hidden_at",
                table: "seen_entries");

            migrationBuilder.DropIndex(
                name: "ix_seen_entries_reader_id_position",
                table: "seen_entries");

            migrationBuilder.DropColumn(
                name: "hidden_at",
                table: "seen_entries");

            migrationBuilder.DropColumn(
                name: "is_only_streamed",
                table: "seen_entries");

            migrationBuilder.DropColumn(
                name: "position",
                table: "seen_entries");

            migrationBuilder.DropColumn(
                name: "reader_id",
                table: "seen_entries");
        }
    }
}
