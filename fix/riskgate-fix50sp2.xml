<?xml version="1.0" encoding="UTF-8"?>
<!-- The part of FIX 5.0 SP2 that a venue needs to speak to riskgate, over riskgate-fixt11.xml.
     A report may have other standard fields too: docs/fix.md says what becomes of them. -->
<fix type="FIX" major="5" minor="0" servicepack="2">
  <header/>
  <trailer/>
  <messages>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N"/>
      <field name="RefMsgType" required="Y"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text" required="N"/>
    </message>
    <message name="TradeCaptureReport" msgtype="AE" msgcat="app">
      <field name="TradeReportID" required="Y"/>
      <field name="TradeReportTransType" required="N"/>
      <field name="TradeReportType" required="N"/>
      <field name="TrdType" required="N"/>
      <field name="ExecType" required="N"/>
      <field name="TradeReportRefID" required="N"/>
      <field name="PreviouslyReported" required="N"/>
      <field name="PriceType" required="N"/>
      <field name="Symbol" required="N"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="CFICode" required="N"/>
      <field name="SecurityType" required="N"/>
      <field name="MaturityMonthYear" required="N"/>
      <field name="MaturityDate" required="N"/>
      <field name="StrikePrice" required="N"/>
      <field name="ContractMultiplier" required="N"/>
      <field name="PutOrCall" required="N"/>
      <field name="StartDate" required="N"/>
      <field name="EndDate" required="N"/>
      <field name="QtyType" required="N"/>
      <field name="LastQty" required="Y"/>
      <field name="LastPx" required="Y"/>
      <field name="Currency" required="N"/>
      <field name="SettlCurrency" required="N"/>
      <field name="TradeDate" required="Y"/>
      <field name="ClearingBusinessDate" required="N"/>
      <field name="MultiLegReportingType" required="N"/>
      <group name="NoLegs" required="N">
        <field name="LegSymbol" required="Y"/>
        <field name="LegSecurityID" required="N"/>
        <field name="LegSecurityIDSource" required="N"/>
        <field name="LegMaturityMonthYear" required="N"/>
        <field name="LegMaturityDate" required="N"/>
        <field name="LegStrikePrice" required="N"/>
        <field name="LegRatioQty" required="N"/>
        <field name="LegSide" required="Y"/>
        <field name="LegCurrency" required="N"/>
        <field name="LegQty" required="N"/>
        <field name="LegSettlDate" required="N"/>
        <field name="LegLastPx" required="Y"/>
        <field name="LegLastQty" required="N"/>
      </group>
      <field name="TransactTime" required="N"/>
      <field name="SettlType" required="N"/>
      <field name="SettlDate" required="N"/>
      <field name="MatchStatus" required="N"/>
      <group name="NoSides" required="Y">
        <field name="Side" required="Y"/>
        <group name="NoPartyIDs" required="N">
          <field name="PartyID" required="N"/>
          <field name="PartyIDSource" required="N"/>
          <field name="PartyRole" required="N"/>
        </group>
        <field name="Account" required="Y"/>
        <field name="Text" required="N"/>
        <field name="OrderID" required="N"/>
      </group>
    </message>
    <message name="TradeCaptureReportAck" msgtype="AR" msgcat="app">
      <field name="TradeReportID" required="Y"/>
      <field name="TradeReportTransType" required="N"/>
      <field name="TradeReportRefID" required="N"/>
      <field name="Symbol" required="Y"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="ExecType" required="Y"/>
      <field name="TrdRptStatus" required="Y"/>
      <field name="SecondaryTradeReportID" required="N"/>
      <field name="TradeReportRejectReason" required="N"/>
      <field name="Text" required="N"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="15" name="Currency" type="CURRENCY"/>
    <field number="22" name="SecurityIDSource" type="STRING"/>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="32" name="LastQty" type="QTY"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="45" name="RefSeqNum" type="SEQNUM"/>
    <field number="48" name="SecurityID" type="STRING"/>
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
      <value enum="B" description="AS_DEFINED"/>
      <value enum="C" description="OPPOSITE"/>
    </field>
    <field number="55" name="Symbol" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="63" name="SettlType" type="STRING"/>
    <field number="64" name="SettlDate" type="LOCALMKTDATE"/>
    <field number="75" name="TradeDate" type="LOCALMKTDATE"/>
    <field number="120" name="SettlCurrency" type="CURRENCY"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="8" description="REJECTED"/>
      <value enum="F" description="TRADE"/>
      <value enum="G" description="TRADE_CORRECT"/>
      <value enum="H" description="TRADE_CANCEL"/>
    </field>
    <field number="167" name="SecurityType" type="STRING"/>
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR"/>
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT"/>
      <value enum="1" description="CALL"/>
    </field>
    <field number="202" name="StrikePrice" type="PRICE"/>
    <field number="231" name="ContractMultiplier" type="FLOAT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT"/>
    <field number="423" name="PriceType" type="INT">
      <value enum="1" description="PERCENTAGE"/>
      <value enum="2" description="PER_UNIT"/>
      <value enum="6" description="SPREAD"/>
      <value enum="9" description="YIELD"/>
    </field>
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="1" description="SINGLE_SECURITY"/>
      <value enum="2" description="INDIVIDUAL_LEG"/>
      <value enum="3" description="MULTI_LEG_SECURITY"/>
    </field>
    <field number="447" name="PartyIDSource" type="CHAR"/>
    <field number="448" name="PartyID" type="STRING"/>
    <field number="452" name="PartyRole" type="INT"/>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP"/>
    <field number="461" name="CFICode" type="STRING"/>
    <field number="487" name="TradeReportTransType" type="INT">
      <value enum="0" description="NEW"/>
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="REPLACE"/>
    </field>
    <field number="541" name="MaturityDate" type="LOCALMKTDATE"/>
    <field number="552" name="NoSides" type="NUMINGROUP"/>
    <field number="555" name="NoLegs" type="NUMINGROUP"/>
    <field number="556" name="LegCurrency" type="CURRENCY"/>
    <field number="570" name="PreviouslyReported" type="BOOLEAN"/>
    <field number="571" name="TradeReportID" type="STRING"/>
    <field number="572" name="TradeReportRefID" type="STRING"/>
    <field number="573" name="MatchStatus" type="CHAR">
      <value enum="0" description="MATCHED"/>
    </field>
    <field number="588" name="LegSettlDate" type="LOCALMKTDATE"/>
    <field number="600" name="LegSymbol" type="STRING"/>
    <field number="602" name="LegSecurityID" type="STRING"/>
    <field number="603" name="LegSecurityIDSource" type="STRING"/>
    <field number="610" name="LegMaturityMonthYear" type="MONTHYEAR"/>
    <field number="611" name="LegMaturityDate" type="LOCALMKTDATE"/>
    <field number="612" name="LegStrikePrice" type="PRICE"/>
    <field number="623" name="LegRatioQty" type="FLOAT"/>
    <field number="624" name="LegSide" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="637" name="LegLastPx" type="PRICE"/>
    <field number="687" name="LegQty" type="QTY"/>
    <field number="715" name="ClearingBusinessDate" type="LOCALMKTDATE"/>
    <field number="751" name="TradeReportRejectReason" type="INT">
      <value enum="1" description="INVALID_PARTY_INFORMATION"/>
      <value enum="2" description="UNKNOWN_INSTRUMENT"/>
      <value enum="3" description="UNAUTHORIZED_TO_REPORT_TRADES"/>
      <value enum="4" description="INVALID_TRADE_TYPE"/>
      <value enum="99" description="OTHER"/>
    </field>
    <field number="818" name="SecondaryTradeReportID" type="STRING"/>
    <field number="828" name="TrdType" type="INT"/>
    <field number="854" name="QtyType" type="INT">
      <value enum="0" description="UNITS"/>
      <value enum="1" description="CONTRACTS"/>
    </field>
    <field number="856" name="TradeReportType" type="INT">
      <value enum="0" description="SUBMIT"/>
      <value enum="5" description="NO_WAS"/>
      <value enum="6" description="TRADE_REPORT_CANCEL"/>
      <value enum="7" description="LOCKED_IN_TRADE_BREAK"/>
    </field>
    <field number="916" name="StartDate" type="LOCALMKTDATE"/>
    <field number="917" name="EndDate" type="LOCALMKTDATE"/>
    <field number="939" name="TrdRptStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
      <value enum="1" description="REJECTED"/>
    </field>
    <field number="1418" name="LegLastQty" type="QTY"/>
  </fields>
</fix>
